#!/usr/bin/env node
// The protocol, as docs/plugins.md describes it, around the method in connect.js.
import net from "node:net";
import path from "node:path";
import { fileURLToPath } from "node:url";

import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

import { Refusal, description, solve } from "./connect.js";

const PROTOCOL = 1;

if (process.env.GRIDWRIGHT_PLUGIN !== "method") {
  console.error('This is a method of gridwright; install it with "gridwright pack install".');
  process.exit(1);
}

// Ctrl-C is the host's to handle, and the lifeline ends when the host does.
process.on("SIGINT", () => {});
new net.Socket({ fd: Number(process.env.GRIDWRIGHT_LIFELINE_FD), writable: false }).on("end", () => process.exit(1)).resume();

const proto = fileURLToPath(new URL("method.proto", import.meta.url));
const { Methods } = grpc.loadPackageDefinition(
  protoLoader.loadSync(proto, { keepCase: true, longs: Number, defaults: true }),
).gridwright.method.v1;

const server = new grpc.Server({ "grpc.max_receive_message_length": -1 });
server.addService(Methods.service, {
  Describe: (_, reply) => reply(null, { methods: [description] }),
  // This method answers at once. A longer one would send steps, and heed a stop.
  Solve: (stream) =>
    stream.once("data", ({ job }) => {
      try {
        stream.write({ result: solve(job) });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        stream.write({ refusal: { faults: [error.fault] } });
      }
      stream.end();
    }),
});

const socket = path.join(process.env.PLUGIN_UNIX_SOCKET_DIR, "node");
server.bindAsync(`unix:${socket}`, grpc.ServerCredentials.createInsecure(), (error) => {
  if (error) throw error;
  console.log(`1|${PROTOCOL}|unix|${socket}|grpc`);
});

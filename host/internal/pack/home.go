package pack

// Home is the folder of installed packs and caches.
func Home() (string, error) { return homeFolder() }

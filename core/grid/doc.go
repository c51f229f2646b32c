// Package grid holds a planning case, a plan, and the rules that a plan must meet.
//
// A case has two forms. [Data] is named tables of text cells, each row with its
// file and line: file formats produce it and plugins receive it. [Case] is the
// typed, validated view of it that the numerics use.
//
// Power is in MW, and money in the case's own currency. A limit that does not
// exist is +Inf.
package grid

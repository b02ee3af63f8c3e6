// Package dynamics analyses systems of differential and difference equations written as
// XPPAUT .ode files: trajectories, equilibria, bifurcations, cycles and long-run behaviour.
//
// [Parse] reads a [Model], or points at a fault with a [ParseError].
//
// Each analysis is a method of the model that takes a context and the [Values] to use. It changes
// neither, so goroutines may share a model. An analysis returns an error only for bad input or a
// cancelled context; a method that did not converge says so in its result.
//
// Slices of states and parameters follow the order of [Model.States] and [Model.Parameters].
// Later releases may add fields to structs and values to the string kinds.
package dynamics

/**
 * The type of a parameter that is injected by `forwardRef`. It keeps the class out of the decorator metadata, where an
 * ES module would read it before it is defined.
 */
export type Cyclic<T> = T;

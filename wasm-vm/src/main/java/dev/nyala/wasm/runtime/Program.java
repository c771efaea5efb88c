package dev.nyala.wasm.runtime;

/** The parts of a compiled module that its code looks up while it runs. */
public interface Program {
  /** The callable object at an index of the table; traps if there is none. */
  Object element(int index);

  /** The pieces of a function that is too large for one JVM method. */
  SplitFunction splitFunction(int function);
}

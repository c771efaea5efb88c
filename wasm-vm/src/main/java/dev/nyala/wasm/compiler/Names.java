package dev.nyala.wasm.compiler;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import dev.nyala.wasm.runtime.Machine;
import dev.nyala.wasm.runtime.Program;
import dev.nyala.wasm.runtime.SplitFunction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;

/**
 * The names of generated classes, and of the runtime classes that they use. A generated class's
 * name says what it is, so the loader can build it when the JVM first asks for it.
 */
final class Names {
  static final String PREFIX = "$wasm.";

  // The letter after the prefix; a number follows it.
  static final char FUNCTION = 'f';
  static final char PIECE = 'p';
  static final char SIGNATURE = 's';
  static final char TABLE_ELEMENT = 't';
  static final char ENTRY_POINTS = 'e';

  /** The static method of a function's class. */
  static final String CALL = "call";

  static final ClassDesc MACHINE = of(Machine.class);
  static final ClassDesc MEMORY = of(LinearMemory.class);
  static final ClassDesc PROGRAM = of(Program.class);
  static final ClassDesc SPLIT_FUNCTION = of(SplitFunction.class);
  static final ClassDesc TRAP = of(Trap.class);
  static final ClassDesc LONG_ARRAY = ConstantDescs.CD_long.arrayType();

  static final MethodTypeDesc ON_BLOCK = MethodTypeDesc.ofDescriptor("(II)V");

  private Names() {}

  static ClassDesc of(Class<?> type) {
    return ClassDesc.ofDescriptor(type.descriptorString());
  }

  static String className(char kind, int number) {
    return PREFIX + kind + number;
  }

  static ClassDesc generated(char kind, int number) {
    return ClassDesc.of(className(kind, number));
  }

  static char kindOf(String className) {
    return className.charAt(PREFIX.length());
  }

  static int numberOf(String className) {
    return Integer.parseInt(className, PREFIX.length() + 1, className.length(), 10);
  }
}

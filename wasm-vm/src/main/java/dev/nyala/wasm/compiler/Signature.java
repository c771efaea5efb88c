package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import dev.nyala.wasm.binary.FunctionType;
import dev.nyala.wasm.binary.ValueType;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How functions of one type are called on the JVM: {@code (arguments..., machine, depth)}. If the
 * arguments are too many for a JVM method, an array and a position in it stand for them.
 *
 * @param id the same for equal types, and distinct otherwise
 * @param indirect as {@code direct}, with the table slot after the arguments
 */
record Signature(int id, FunctionType type, MethodTypeDesc direct, MethodTypeDesc indirect) {
  /** A JVM method has at most 255 parameter slots, and a long takes two. */
  private static final int MAX_JVM_PARAMETERS = 120;

  static Signature of(int id, FunctionType type) {
    var parameters = new ArrayList<ClassDesc>();
    if (passesArray(type)) {
      parameters.addAll(List.of(Names.LONG_ARRAY, CD_int));
    } else {
      for (ValueType parameter : type.parameters()) {
        parameters.add(descriptor(parameter));
      }
    }
    int arguments = parameters.size();
    parameters.addAll(List.of(Names.MACHINE, CD_int));
    var direct = MethodTypeDesc.of(descriptor(type.result()), parameters);
    return new Signature(id, type, direct, direct.insertParameterTypes(arguments, CD_int));
  }

  boolean passesArray() {
    return passesArray(type);
  }

  private static boolean passesArray(FunctionType type) {
    return type.parameters().size() > MAX_JVM_PARAMETERS;
  }

  /** The number of JVM parameters before the machine. */
  int jvmArguments() {
    return direct.parameterCount() - 2;
  }

  TypeKind resultKind() {
    return kind(type.result());
  }

  /** Floats travel as their bits, so every value is an int or a long. */
  static TypeKind kind(@Nullable ValueType type) {
    if (type == null) {
      return TypeKind.VOID;
    }
    return type.is64Bit() ? TypeKind.LONG : TypeKind.INT;
  }

  static ClassDesc descriptor(@Nullable ValueType type) {
    if (type == null) {
      return CD_void;
    }
    return type.is64Bit() ? CD_long : CD_int;
  }
}

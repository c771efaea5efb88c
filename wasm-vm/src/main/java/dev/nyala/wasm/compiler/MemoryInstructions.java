package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import dev.nyala.wasm.binary.MemoryOp;
import dev.nyala.wasm.runtime.DirectAccess;
import java.lang.classfile.Opcode;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;

/** Emits the instructions that use linear memory. Their operands are on the JVM's stack. */
final class MemoryInstructions {
  private static final ClassDesc ACCESS = Names.of(DirectAccess.fastest());
  private static final MethodTypeDesc LOAD_INT =
      MethodTypeDesc.of(CD_int, CD_int, CD_int, Names.MEMORY);
  private static final MethodTypeDesc LOAD_LONG = LOAD_INT.changeReturnType(CD_long);
  private static final MethodTypeDesc STORE_INT =
      MethodTypeDesc.of(CD_void, CD_int, CD_int, CD_int, Names.MEMORY);
  private static final MethodTypeDesc STORE_LONG = STORE_INT.changeParameterType(1, CD_long);
  private static final MethodTypeDesc GROW = MethodTypeDesc.of(CD_int, CD_int, Names.MACHINE);

  private MemoryInstructions() {}

  static void size(Emitter out) {
    out.loadMemory();
    out.reserve(3).invokevirtual(Names.MEMORY, "pages", MethodTypeDesc.of(CD_int));
  }

  static void grow(Emitter out) {
    out.loadMachine();
    out.invokeStatic(Names.MACHINE, "grow", GROW);
  }

  static void load(Emitter out, MemoryOp op, long offset) {
    access(out, offset, "load" + op.bytes(), op.bytes() == Long.BYTES ? LOAD_LONG : LOAD_INT);
    if (op.isUnsigned() && op.bytes() < Integer.BYTES) {
      out.constant((1 << (Byte.SIZE * op.bytes())) - 1);
      out.op(Opcode.IAND);
    }
    if (op == MemoryOp.I64_LOAD32_U) {
      Arithmetic.extendUnsigned(out);
    } else if (isNarrowed(op)) {
      out.op(Opcode.I2L);
    }
  }

  static void store(Emitter out, MemoryOp op, long offset) {
    if (isNarrowed(op)) {
      out.op(Opcode.L2I);
    }
    access(out, offset, "store" + op.bytes(), op.bytes() == Long.BYTES ? STORE_LONG : STORE_INT);
  }

  private static boolean isNarrowed(MemoryOp op) {
    return op.type().is64Bit() && op.bytes() < Long.BYTES;
  }

  private static void access(Emitter out, long offset, String method, MethodTypeDesc type) {
    out.constant((int) offset);
    out.loadMemory();
    out.invokeStatic(ACCESS, method, type);
  }
}

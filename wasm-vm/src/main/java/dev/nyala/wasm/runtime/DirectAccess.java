package dev.nyala.wasm.runtime;

import static java.lang.classfile.ClassFile.ACC_FINAL;
import static java.lang.classfile.ClassFile.ACC_PRIVATE;
import static java.lang.classfile.ClassFile.ACC_PUBLIC;
import static java.lang.classfile.ClassFile.ACC_STATIC;
import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.constant.ConstantDescs.CLASS_INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.nio.ByteOrder;
import java.util.List;

/**
 * Generates a twin of {@link Access} on the JDK's internal {@code Unsafe}, where the JVM exports
 * it.
 *
 * <p>An access through a {@code MemorySegment} is a dozen methods deep. A contract has thousands of
 * accesses, so they fill HotSpot's budget for inlining and most of its time for compiling. The twin
 * makes the same check against the memory's size. It is generated because Java source cannot name
 * that class.
 */
public final class DirectAccess {
  private static final ClassDesc SELF = ClassDesc.of(Access.class.getName() + "Twin");
  private static final ClassDesc UNSAFE = ClassDesc.of("jdk.internal.misc.Unsafe");
  private static final ClassDesc MEMORY = ClassDesc.of(LinearMemory.class.getName());
  private static final MethodTypeDesc GET_LONG = MethodTypeDesc.of(CD_long);
  private static final long UNSIGNED_INT = 0xffff_ffffL;
  private static final Class<?> FASTEST = isAllowed() ? define() : Access.class;

  private record Width(int bytes, TypeKind kind, String unsafeName) {
    ClassDesc operand() {
      return kind.asLoadable().upperBound();
    }
  }

  private DirectAccess() {}

  /** A class with the methods of {@link Access}. */
  public static Class<?> fastest() {
    return FASTEST;
  }

  /** Only these processors are known to take little-endian words at any address. */
  private static boolean isAllowed() {
    return Object.class.getModule().isExported(UNSAFE.packageName(), Access.class.getModule())
        && ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN)
        && List.of("amd64", "x86_64", "aarch64").contains(System.getProperty("os.arch", ""));
  }

  private static Class<?> define() {
    try {
      return MethodHandles.lookup().defineClass(ClassFile.of().build(SELF, DirectAccess::write));
    } catch (IllegalAccessException e) {
      throw new LinkageError("A class cannot be defined in its own package", e);
    }
  }

  private static void write(ClassBuilder type) {
    type.withFlags(ACC_PUBLIC | ACC_FINAL)
        .withField("UNSAFE", UNSAFE, ACC_PRIVATE | ACC_STATIC | ACC_FINAL)
        .withMethodBody(
            CLASS_INIT_NAME,
            MTD_void,
            ACC_STATIC,
            code ->
                code.invokestatic(UNSAFE, "getUnsafe", MethodTypeDesc.of(UNSAFE))
                    .putstatic(SELF, "UNSAFE", UNSAFE)
                    .return_());
    for (Width width :
        List.of(
            new Width(1, TypeKind.BYTE, "Byte"),
            new Width(2, TypeKind.SHORT, "Short"),
            new Width(4, TypeKind.INT, "Int"),
            new Width(8, TypeKind.LONG, "Long"))) {
      type.withMethodBody(
          "load" + width.bytes(),
          MethodTypeDesc.of(width.operand(), CD_int, CD_int, MEMORY),
          ACC_PUBLIC | ACC_STATIC,
          code -> load(code, width));
      type.withMethodBody(
          "store" + width.bytes(),
          MethodTypeDesc.of(CD_void, CD_int, width.operand(), CD_int, MEMORY),
          ACC_PUBLIC | ACC_STATIC,
          code -> store(code, width));
    }
  }

  private static void load(CodeBuilder code, Width width) {
    locate(code, width, 1);
    code.invokevirtual(
            UNSAFE,
            "get" + width.unsafeName(),
            MethodTypeDesc.of(width.kind().upperBound(), CD_Object, CD_long))
        .return_(width.kind());
  }

  private static void store(CodeBuilder code, Width width) {
    locate(code, width, 2);
    code.loadLocal(width.kind(), code.parameterSlot(1))
        .conversion(width.kind().asLoadable(), width.kind())
        .invokevirtual(
            UNSAFE,
            "put" + width.unsafeName(),
            MethodTypeDesc.of(CD_void, CD_Object, CD_long, width.kind().upperBound()))
        .return_();
  }

  /** Traps, or pushes {@code Unsafe} and the native address. */
  private static void locate(CodeBuilder code, Width width, int offsetParameter) {
    int memory = code.parameterSlot(offsetParameter + 1);
    int start = code.allocateLocal(TypeKind.LONG);
    Label inside = code.newLabel();
    code.iload(0).i2l().loadConstant(UNSIGNED_INT).land();
    code.iload(code.parameterSlot(offsetParameter)).i2l().loadConstant(UNSIGNED_INT).land();
    code.ladd().dup2().lstore(start).loadConstant((long) width.bytes()).ladd();
    code.aload(memory).invokevirtual(MEMORY, "size", GET_LONG).lcmp().ifle(inside);
    code.invokestatic(
            ClassDesc.of(Access.class.getName()),
            "outOfBounds",
            MethodTypeDesc.of(ClassDesc.of(Trap.class.getName())))
        .athrow();
    code.labelBinding(inside).getstatic(SELF, "UNSAFE", UNSAFE).aconst_null();
    code.aload(memory).invokevirtual(MEMORY, "base", GET_LONG).lload(start).ladd();
  }
}

package dev.nyala.wasm.compiler;

import static java.lang.classfile.ClassFile.ACC_ABSTRACT;
import static java.lang.classfile.ClassFile.ACC_FINAL;
import static java.lang.classfile.ClassFile.ACC_PUBLIC;
import static java.lang.classfile.ClassFile.ACC_STATIC;
import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.constant.ConstantDescs.INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.binary.WasmModule;
import dev.nyala.wasm.runtime.EntryPoints;
import dev.nyala.wasm.runtime.Piece;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.function.Consumer;

/** The shapes of the generated classes, and the small methods that join functions together. */
final class Classes {
  private static final String INVOKE = "invoke";
  private static final MethodTypeDesc GET_PROGRAM = MethodTypeDesc.of(Names.PROGRAM);

  private Classes() {}

  /** A class with the static method that is a function. {@code body} may be run twice. */
  static byte[] function(int function, Signature signature, Consumer<CodeBuilder> body) {
    return ClassFile.of()
        .build(
            Names.generated(Names.FUNCTION, function),
            type -> type.withMethodBody(Names.CALL, signature.direct(), ACC_STATIC, body));
  }

  /** A piece is short, so its jumps always reach and {@code body} is run only once. */
  static byte[] piece(int number, Consumer<CodeBuilder> body) {
    return ClassFile.of(ClassFile.ShortJumpsOption.FAIL_ON_SHORT_JUMPS)
        .build(
            Names.generated(Names.PIECE, number),
            type ->
                instantiable(type, Names.of(Piece.class))
                    .withMethodBody("run", HeapFrame.RUN, ACC_PUBLIC, body));
  }

  /** The body of a split function's own method, which starts its pieces. */
  static void startPieces(CodeBuilder code, int function, Signature signature) {
    var out = new Emitter(code, code.parameterSlot(signature.jvmArguments()));
    out.enter();
    out.loadMachine();
    code.invokevirtual(Names.MACHINE, "program", GET_PROGRAM).loadConstant(function);
    code.invokeinterface(
        Names.PROGRAM, "splitFunction", MethodTypeDesc.of(Names.SPLIT_FUNCTION, CD_int));
    int count = signature.type().parameters().size();
    if (signature.passesArray()) {
      loadParameters(code, signature.direct(), 0, 2);
    } else {
      code.loadConstant(count).newarray(TypeKind.LONG);
      for (int i = 0; i < count; i++) {
        code.dup().loadConstant(i);
        loadParameters(code, signature.direct(), i, i + 1);
        out.widen(Signature.kind(signature.type().parameters().get(i)));
        code.lastore();
      }
      code.iconst_0();
    }
    code.loadConstant(count);
    out.loadMachineAndDepth();
    code.invokevirtual(
        Names.SPLIT_FUNCTION,
        "call",
        MethodTypeDesc.of(CD_long, Names.LONG_ARRAY, CD_int, CD_int, Names.MACHINE, CD_int));
    out.narrow(signature.resultKind());
    code.return_(signature.resultKind());
  }

  /**
   * The superclass of the table elements with one signature. Its static method is {@code
   * call_indirect}: a type test and a virtual call, both of which HotSpot can predict.
   */
  static byte[] signature(Signature signature) {
    ClassDesc self = Names.generated(Names.SIGNATURE, signature.id());
    return ClassFile.of()
        .build(
            self,
            type ->
                instantiable(type, CD_Object)
                    .withFlags(ACC_ABSTRACT)
                    .withMethod(INVOKE, signature.direct(), ACC_ABSTRACT, _ -> {})
                    .withMethodBody(
                        Names.CALL,
                        signature.indirect(),
                        ACC_STATIC,
                        code -> callIndirect(code, self, signature)));
  }

  private static void callIndirect(CodeBuilder code, ClassDesc self, Signature signature) {
    int arguments = signature.jvmArguments();
    Label mismatch = code.newLabel();
    code.aload(code.parameterSlot(arguments + 1));
    code.invokevirtual(Names.MACHINE, "program", GET_PROGRAM).iload(code.parameterSlot(arguments));
    code.invokeinterface(Names.PROGRAM, "element", MethodTypeDesc.of(CD_Object, CD_int));
    code.dup().instanceOf(self).ifeq(mismatch).checkcast(self);
    loadParameters(code, signature.indirect(), 0, arguments);
    loadParameters(code, signature.indirect(), arguments + 1, arguments + 3);
    code.invokevirtual(self, INVOKE, signature.direct()).return_(signature.resultKind());
    code.labelBinding(mismatch);
    code.invokestatic(Names.MACHINE, "signatureMismatch", MethodTypeDesc.of(Names.TRAP)).athrow();
  }

  /** What stands for a function in the table. */
  static byte[] tableElement(int function, Signature signature) {
    MethodTypeDesc direct = signature.direct();
    Consumer<CodeBuilder> forward =
        code -> {
          loadParameters(code, direct, 0, direct.parameterCount());
          code.invokestatic(Names.generated(Names.FUNCTION, function), Names.CALL, direct);
          code.return_(signature.resultKind());
        };
    return ClassFile.of()
        .build(
            Names.generated(Names.TABLE_ELEMENT, function),
            type ->
                instantiable(type, Names.generated(Names.SIGNATURE, signature.id()))
                    .withMethodBody(INVOKE, direct, ACC_FINAL, forward));
  }

  static byte[] entryPoints(Layout layout) {
    var run = MethodTypeDesc.of(CD_void, CD_long, CD_long, CD_long, Names.MACHINE, CD_int);
    int start = layout.module().startFunction();
    int apply = layout.module().exportedFunction(Modules.ENTRY_POINT);
    Consumer<CodeBuilder> body =
        code -> {
          if (start != WasmModule.NO_FUNCTION) {
            loadParameters(code, run, 3, 5);
            code.invokestatic(
                Names.generated(Names.FUNCTION, start), Names.CALL, run.dropParameterTypes(0, 3));
          }
          loadParameters(code, run, 0, 5);
          code.invokestatic(Names.generated(Names.FUNCTION, apply), Names.CALL, run).return_();
        };
    return ClassFile.of()
        .build(
            Names.generated(Names.ENTRY_POINTS, 0),
            type ->
                instantiable(type, CD_Object)
                    .withInterfaceSymbols(Names.of(EntryPoints.class))
                    .withMethodBody("run", run, ACC_PUBLIC, body));
  }

  private static ClassBuilder instantiable(ClassBuilder type, ClassDesc superclass) {
    return type.withSuperclass(superclass)
        .withMethodBody(
            INIT_NAME,
            MTD_void,
            ACC_PUBLIC,
            code -> code.aload(0).invokespecial(superclass, INIT_NAME, MTD_void).return_());
  }

  private static void loadParameters(CodeBuilder code, MethodTypeDesc method, int from, int to) {
    for (int i = from; i < to; i++) {
      code.loadLocal(TypeKind.from(method.parameterType(i)), code.parameterSlot(i));
    }
  }
}

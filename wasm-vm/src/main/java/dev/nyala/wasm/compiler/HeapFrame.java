package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import dev.nyala.wasm.binary.WasmModule.Body;
import dev.nyala.wasm.runtime.Overflow;
import dev.nyala.wasm.runtime.Piece;
import dev.nyala.wasm.runtime.SplitFunction;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.SwitchCase;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Translates a function of any size into the pieces of a {@link SplitFunction}. */
final class HeapFrame implements Frame {
  static final MethodTypeDesc RUN =
      MethodTypeDesc.of(
          CD_int, Names.SPLIT_FUNCTION, Names.LONG_ARRAY, Names.MACHINE, CD_int, CD_int);
  private static final MethodTypeDesc BRANCH =
      MethodTypeDesc.of(CD_int, CD_int, CD_int, Names.SPLIT_FUNCTION);

  private static final ClassDesc OVERFLOW = Names.of(Overflow.class);
  private static final MethodTypeDesc LOAD = MethodTypeDesc.of(CD_long, Names.MACHINE, CD_int);
  private static final MethodTypeDesc STORE =
      MethodTypeDesc.of(CD_void, CD_long, Names.MACHINE, CD_int);

  // The parameters of Piece.run.
  private static final int FUNCTION_SLOT = 1;
  private static final int FRAME_SLOT = 2;
  private static final int MACHINE_SLOT = 3;
  private static final int LABEL_SLOT = 5;

  /** HotSpot inlines into a method until the two come to 8,000 bytes, so this leaves room. */
  private static final int PIECE_BYTES = 4_000;

  /** A label costs an entry in the opening switch, or a stub that leaves the piece. */
  private static final int LABEL_BYTES = 8;

  // Each call clears the array, so it holds no more than real functions need.
  private static final int HEAP_LOCALS_MAX = 512;
  private static final int HEAP_OPERANDS_MAX = 32;

  private final Translator translator;
  private final int heapVariables;
  private final List<int[]> branchTables = new ArrayList<>();
  private int frameLength;
  private int resumeLabel = SplitFunction.START;

  // Of the piece that is being written.
  private @Nullable Emitter out;
  private @Nullable Label leave;
  private final Map<Integer, Label> targets = new LinkedHashMap<>();
  private final List<SwitchCase> entries = new ArrayList<>();

  private HeapFrame(Layout layout, Body body, UsedLocals locals) {
    heapVariables = Math.min(locals.count(), HEAP_LOCALS_MAX) + HEAP_OPERANDS_MAX;
    frameLength = locals.count() + 1;
    translator = new Translator(layout, body, locals, this);
  }

  /** {@code pieces} makes a piece out of its position and a writer of its method's code. */
  static SplitFunction translate(
      Layout layout,
      Body body,
      UsedLocals locals,
      BiFunction<Integer, Consumer<CodeBuilder>, Piece> pieces) {
    var frame = new HeapFrame(layout, body, locals);
    var pieceByLabel = new LinkedHashMap<Integer, Piece>();
    while (frame.translator.hasMore()) {
      Piece piece = pieces.apply(frame.translator.position(), frame::writePiece);
      for (SwitchCase entry : frame.entries) {
        pieceByLabel.put(entry.caseValue(), piece);
      }
    }
    var byLabel = new Piece[frame.translator.labelCount()];
    pieceByLabel.forEach((label, piece) -> byLabel[label] = piece);
    var shape =
        new SplitFunction.Shape(
            frame.frameLength, locals.count(), Math.min(frame.frameLength, frame.heapVariables));
    return new SplitFunction(byLabel, frame.branchTables.toArray(new int[0][]), shape);
  }

  private void writePiece(CodeBuilder code) {
    out = new Emitter(code, MACHINE_SLOT);
    targets.clear();
    entries.clear();
    out.begin();
    leave = out.newLabel();
    Label dispatch = out.newLabel();
    out.jump(Opcode.GOTO, dispatch);
    Label first = target(resumeLabel);
    bind(resumeLabel);
    while (translator.hasMore()) {
      if (out.size() >= PIECE_BYTES && translator.isReachable()) {
        resumeLabel = translator.jumpToNewLabel();
        break;
      }
      translator.translateNext();
    }
    for (SwitchCase entry : entries) {
      targets.remove(entry.caseValue());
    }
    targets.forEach(
        (label, stub) -> code.labelBinding(stub).loadConstant((int) label).goto_(leave));
    out.bind(leave);
    out.spend();
    code.ireturn();
    entries.sort((a, b) -> Integer.compare(a.caseValue(), b.caseValue()));
    code.labelBinding(dispatch).iload(LABEL_SLOT).lookupswitch(first, entries);
  }

  @Override
  public Emitter out() {
    return Objects.requireNonNull(out);
  }

  @Override
  public void load(int variable, TypeKind kind) {
    if (variable < heapVariables) {
      loadAsArray(variable);
      out().reserve(1).laload();
    } else {
      callOverflow("load", LOAD, variable);
    }
    out().narrow(kind);
  }

  @Override
  public void store(int variable, TypeKind kind) {
    frameLength = Math.max(frameLength, variable + 1);
    out().widen(kind);
    if (variable < heapVariables) {
      loadAsArray(variable);
      StateInstructions.storeInArray(out());
    } else {
      callOverflow("store", STORE, variable);
    }
  }

  private void callOverflow(String method, MethodTypeDesc type, int variable) {
    out().loadMachine();
    out().constant(variable);
    out().invokeStatic(OVERFLOW, method, type);
  }

  @Override
  public void loadAsArray(int first) {
    out().load(TypeKind.REFERENCE, FRAME_SLOT);
    out().constant(first);
  }

  @Override
  public Label target(int label) {
    return targets.computeIfAbsent(label, _ -> out().reserve(LABEL_BYTES).newLabel());
  }

  @Override
  public void bind(int label) {
    Label target = target(label);
    out().bind(target);
    entries.add(SwitchCase.of(label, target));
  }

  @Override
  public void branchTable(int[] labels) {
    out().constant(branchTables.size());
    branchTables.add(labels);
    out().load(TypeKind.REFERENCE, FUNCTION_SLOT);
    out().invokeStatic(Names.SPLIT_FUNCTION, "branch", BRANCH);
    out().jump(Opcode.GOTO, Objects.requireNonNull(leave));
  }

  @Override
  public void exit(TypeKind result) {
    if (result != TypeKind.VOID) {
      store(SplitFunction.RESULT, result);
    }
    out().constant(Piece.RETURNED);
    out().jump(Opcode.GOTO, Objects.requireNonNull(leave));
  }
}

package dev.nyala.wasm.compiler;

import static java.lang.constant.ConstantDescs.CD_int;

import dev.nyala.wasm.binary.WasmModule.Body;
import dev.nyala.wasm.runtime.Piece;
import dev.nyala.wasm.runtime.SplitFunction;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.SwitchCase;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Translates a function of any size into the pieces of a {@link SplitFunction}. */
final class HeapFrame implements Frame {
  static final MethodTypeDesc RUN =
      MethodTypeDesc.of(
          CD_int, Names.SPLIT_FUNCTION, Names.LONG_ARRAY, Names.MACHINE, CD_int, CD_int);
  private static final MethodTypeDesc BRANCH =
      MethodTypeDesc.of(CD_int, CD_int, CD_int, Names.SPLIT_FUNCTION);

  // The parameters of Piece.run.
  private static final int FUNCTION_SLOT = 1;
  private static final int FRAME_SLOT = 2;
  private static final int MACHINE_SLOT = 3;
  private static final int LABEL_SLOT = 5;

  /** Below the 8,000 bytes beyond which HotSpot by default only interprets a method. */
  private static final int PIECE_BYTES = 7000;

  /** A label costs an entry in the opening switch, or a stub that leaves the piece. */
  private static final int LABEL_BYTES = 8;

  private final Translator translator;
  private final int resultVariable;
  private final List<int[]> branchTables = new ArrayList<>();
  private int frameLength;
  private int resumeLabel = SplitFunction.START;

  // Of the piece that is being written.
  private @Nullable Emitter out;
  private final Map<Integer, Label> targets = new LinkedHashMap<>();
  private final List<SwitchCase> entries = new ArrayList<>();

  private HeapFrame(Layout layout, Body body) {
    resultVariable = Math.toIntExact(body.locals().count());
    frameLength = resultVariable + 1;
    translator = new Translator(layout, body, this);
  }

  /** {@code pieces} makes a piece out of a writer of its method's code. */
  static SplitFunction translate(
      Layout layout, Body body, Function<Consumer<CodeBuilder>, Piece> pieces) {
    var frame = new HeapFrame(layout, body);
    var pieceByLabel = new LinkedHashMap<Integer, Piece>();
    while (frame.translator.hasMore()) {
      Piece piece = pieces.apply(frame::writePiece);
      for (SwitchCase entry : frame.entries) {
        pieceByLabel.put(entry.caseValue(), piece);
      }
    }
    var byLabel = new Piece[frame.translator.labelCount()];
    pieceByLabel.forEach((label, piece) -> byLabel[label] = piece);
    return new SplitFunction(
        byLabel, frame.branchTables.toArray(new int[0][]), frame.frameLength, frame.resultVariable);
  }

  private void writePiece(CodeBuilder code) {
    out = new Emitter(code, MACHINE_SLOT);
    targets.clear();
    entries.clear();
    out.fetchMemory();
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
    targets.forEach((label, stub) -> code.labelBinding(stub).loadConstant((int) label).ireturn());
    entries.sort((a, b) -> Integer.compare(a.caseValue(), b.caseValue()));
    code.labelBinding(dispatch).iload(LABEL_SLOT).lookupswitch(first, entries);
  }

  @Override
  public Emitter out() {
    return Objects.requireNonNull(out);
  }

  @Override
  public void load(int variable, TypeKind kind) {
    loadAsArray(variable);
    out().reserve(1).laload();
    out().narrow(kind);
  }

  @Override
  public void store(int variable, TypeKind kind) {
    frameLength = Math.max(frameLength, variable + 1);
    out().widen(kind);
    loadAsArray(variable);
    StateInstructions.storeInArray(out());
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
    out().reserve(1).ireturn();
  }

  @Override
  public void exit(TypeKind result) {
    if (result != TypeKind.VOID) {
      store(resultVariable, result);
    }
    out().constant(Piece.RETURNED);
    out().reserve(1).ireturn();
  }
}

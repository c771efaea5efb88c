package dev.nyala.wasm.compiler;

import dev.nyala.wasm.binary.WasmModule.Body;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.SwitchCase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The usual case: a function is one JVM method, and its variables are JVM locals. */
final class MethodFrame implements Frame {
  /** The function does not fit, and must be split. */
  static final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLarge() {
      super(null, null, false, false);
    }
  }

  /** Keeps a JVM frame near 8 KiB, so that the call-depth limit comes long before the stack's. */
  private static final int MAX_VARIABLES = 512;

  /**
   * HotSpot is slow to compile a longer method and inlines nothing into it, and C1 may give up on
   * it. Pieces are then faster.
   */
  private static final int MAX_CODE_BYTES = 16_000;

  private static final int UNASSIGNED = -1;

  private final CodeBuilder code;
  private final Emitter out;
  private final int[] intSlots = new int[MAX_VARIABLES];
  private final int[] longSlots = new int[MAX_VARIABLES];
  private final List<Label> labels = new ArrayList<>();

  private MethodFrame(CodeBuilder code, int parameters) {
    this.code = code;
    this.out = new Emitter(code, code.parameterSlot(parameters));
    Arrays.fill(intSlots, UNASSIGNED);
    Arrays.fill(longSlots, UNASSIGNED);
  }

  /** Writes a function's whole method, or throws {@link TooLarge}. */
  static void translate(CodeBuilder code, Layout layout, Body body, UsedLocals locals) {
    if (locals.count() >= MAX_VARIABLES || layout.signature(body.type()).passesArray()) {
      throw new TooLarge();
    }
    var frame = new MethodFrame(code, body.type().parameters().size());
    frame.out.enter();
    frame.out.begin();
    frame.initialise(locals, body.type().parameters().size());
    var translator = new Translator(layout, body, locals, frame);
    while (translator.hasMore()) {
      translator.translateNext();
      frame.requireRoom(0);
    }
  }

  private void initialise(UsedLocals locals, int parameters) {
    for (int local = 0; local < locals.count(); local++) {
      TypeKind kind = locals.kind(local);
      if (local < parameters) {
        slots(kind)[local] = code.parameterSlot(local);
      } else {
        out.constant(kind, 0);
        store(local, kind);
      }
    }
  }

  private void requireRoom(long bytes) {
    if (out.size() + bytes > MAX_CODE_BYTES) {
      throw new TooLarge();
    }
  }

  @Override
  public Emitter out() {
    return out;
  }

  @Override
  public void load(int variable, TypeKind kind) {
    out.load(kind, slots(kind)[variable]);
  }

  @Override
  public void store(int variable, TypeKind kind) {
    if (variable >= MAX_VARIABLES) {
      throw new TooLarge();
    }
    int[] slots = slots(kind);
    if (slots[variable] == UNASSIGNED) {
      slots[variable] = code.allocateLocal(kind);
    }
    out.store(kind, slots[variable]);
  }

  private int[] slots(TypeKind kind) {
    return kind == TypeKind.LONG ? longSlots : intSlots;
  }

  @Override
  public void loadAsArray(int first) {
    throw new TooLarge();
  }

  @Override
  public Label target(int label) {
    while (labels.size() <= label) {
      labels.add(out.newLabel());
    }
    return labels.get(label);
  }

  @Override
  public void bind(int label) {
    out.bind(target(label));
  }

  @Override
  public void branchTable(int[] targets) {
    requireRoom(4L * targets.length);
    int count = targets.length - 1;
    var cases = new ArrayList<SwitchCase>(count);
    for (int i = 0; i < count; i++) {
      cases.add(SwitchCase.of(i, target(targets[i])));
    }
    out.reserve(20 + 4 * count)
        .tableswitch(0, Math.max(0, count - 1), target(targets[count]), cases);
  }

  @Override
  public void exit(TypeKind result) {
    out.spend();
    out.reserve(1).return_(result);
  }
}

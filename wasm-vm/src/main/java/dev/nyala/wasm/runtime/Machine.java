package dev.nyala.wasm.runtime;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of one run: memory, globals and the embedder's context. Reuse it for the next run. */
public final class Machine {
  /** Steps between two looks at the deadline: some microseconds of the tightest loop. */
  private static final int STEPS_PER_POLL = 8192;

  /** A host call takes an unknown time, so it counts as many steps. */
  public static final int STEPS_PER_HOST_CALL = STEPS_PER_POLL / 16;

  // Generated code uses these fields directly.
  public final LinearMemory memory = new LinearMemory();
  public long[] globals = {};
  public @Nullable Object context;

  /** The first mutable i32 global, which C compilers touch in almost every function. */
  public int stackPointer;

  private @Nullable Program program;
  private @Nullable Runnable deadline;
  private int steps;
  private boolean recordsFailures;
  private @Nullable Throwable failureSite;

  public Machine() {}

  public LinearMemory memory() {
    return memory;
  }

  /** Whether to note where a host function throws. It costs microseconds for each failure. */
  public void recordFailures(boolean record) {
    recordsFailures = record;
  }

  /** The JVM stack at which a host function ended the last run, if that was recorded. */
  public @Nullable Throwable failureSite() {
    return failureSite;
  }

  /** Prepares a run of {@code program}; the caller sets up the memory. */
  public void begin(Program program, long[] initialGlobals, Object context, Runnable deadline) {
    if (globals.length < initialGlobals.length) {
      globals = new long[initialGlobals.length];
    }
    System.arraycopy(initialGlobals, 0, globals, 0, initialGlobals.length);
    this.program = program;
    this.context = context;
    this.deadline = deadline;
    steps = STEPS_PER_POLL;
    failureSite = null;
  }

  /** Lets go of the run's objects, so that an idle machine keeps no module loaded. */
  public void end() {
    program = null;
    context = null;
    deadline = null;
  }

  public Program program() {
    return Objects.requireNonNull(program);
  }

  /**
   * Starts a call.
   *
   * @param depth how many frames may still be opened, this one included
   * @return the depth to pass to callees
   */
  public int enter(int depth, int cost) {
    if (depth == 0) {
      throw tooDeep();
    }
    spend(cost);
    return depth - 1;
  }

  /** Counts work towards the next look at the deadline. Every call and loop turn comes here. */
  public void spend(int cost) {
    steps -= cost;
    if (steps < 0) {
      poll();
    }
  }

  private void poll() {
    steps = STEPS_PER_POLL;
    try {
      Objects.requireNonNull(deadline).run();
    } catch (RuntimeException overdue) {
      throw hostFailed(overdue, this);
    }
  }

  public static int grow(int pages, Machine machine) {
    if (pages > 0) {
      machine.poll();
    }
    return machine.memory.grow(pages);
  }

  /** Passes on what a host function threw. */
  public static RuntimeException hostFailed(RuntimeException failure, Machine machine) {
    if (machine.recordsFailures) {
      machine.failureSite = new Throwable();
    }
    return failure;
  }

  public static Trap unreachable() {
    return new Trap(Trap.Kind.UNREACHABLE);
  }

  public static Trap signatureMismatch() {
    return new Trap(Trap.Kind.SIGNATURE_MISMATCH);
  }

  private static Trap tooDeep() {
    return new Trap(Trap.Kind.CALL_DEPTH);
  }
}

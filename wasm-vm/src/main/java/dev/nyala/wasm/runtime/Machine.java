package dev.nyala.wasm.runtime;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of one run: memory, globals and the embedder's context. Reuse it for the next run. */
public final class Machine {
  /** A step is an instruction. Code that HotSpot has optimised does about this many in 1 ns. */
  private static final int STEPS_PER_NANO = 3;

  /** Steps between two looks at the deadline: some microseconds of work. */
  private static final int STEPS_PER_POLL = 65_536;

  /** A host call may take far longer than its price, so a few of them bring on the next look. */
  private static final int STEPS_PER_HOST_CALL = STEPS_PER_POLL / 16;

  /** Steps are counted as calls return, so calls that only go deeper need looks of their own. */
  private static final int CALLS_PER_POLL = 1_024;

  /** Memory that fits a processor's own cache. In more, each step may have to wait for a load. */
  private static final int CACHED_PAGES = 128;

  private static final int BYTES_MOVED_PER_NANO = 32;

  // Generated code uses these fields directly.
  public final LinearMemory memory = new LinearMemory();
  public long[] globals = {};
  public @Nullable Object context;

  /** The first mutable i32 global, which C compilers touch in almost every function. */
  public int stackPointer;

  final Overflow overflow = new Overflow();

  private @Nullable Program program;
  private @Nullable Runnable deadline;
  private int stepsToPoll;

  /** The steps done by the time that {@link #stepsToPoll} reaches zero. */
  private long stepsAtPoll;

  private long hostNanos;
  private Probe probe = Probe.NONE;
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

  /** Has the runs from now on followed, if their code has probes. */
  public void follow(Probe follower) {
    probe = follower;
  }

  /** Only code with probes calls this. */
  public void onBlock(int block, int depth) {
    probe.onBlock(block, depth);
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
    stepsToPoll = STEPS_PER_POLL;
    stepsAtPoll = STEPS_PER_POLL;
    overflow.clear();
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
  public int enter(int depth) {
    if ((depth & (CALLS_PER_POLL - 1)) == 0) {
      checkDepth(depth);
    }
    return depth - 1;
  }

  private void checkDepth(int depth) {
    if (depth == 0) {
      throw new Trap(Trap.Kind.CALL_DEPTH);
    }
    poll();
  }

  /** Starts a call of a host function that usually takes that long. */
  public void enterHost(int depth, int nanos) {
    enter(depth);
    hostNanos += nanos;
    stepsAtPoll -= STEPS_PER_HOST_CALL;
    spend(STEPS_PER_HOST_CALL);
  }

  /** Counts steps. Every loop turn and every return comes here. */
  public void spend(int steps) {
    stepsToPoll -= steps;
    if (stepsToPoll < 0) {
      poll();
    }
  }

  /** What the work since the last call of this would take in warm code, in nanoseconds. */
  public long takeWork() {
    long steps = stepsAtPoll - stepsToPoll;
    long nanos =
        steps * Math.max(CACHED_PAGES, memory.pages()) / (CACHED_PAGES * STEPS_PER_NANO)
            + memory.takeBytesMoved() / BYTES_MOVED_PER_NANO
            + hostNanos;
    stepsAtPoll = stepsToPoll;
    hostNanos = 0;
    return nanos;
  }

  private void poll() {
    stepsAtPoll += STEPS_PER_POLL - stepsToPoll;
    stepsToPoll = STEPS_PER_POLL;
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
}

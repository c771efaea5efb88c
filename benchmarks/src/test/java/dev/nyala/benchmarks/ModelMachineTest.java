package dev.nyala.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.block.Workers;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ModelMachineTest {
  private static final long MILLISECOND = 1_000_000;

  private final AtomicLong processor = new AtomicLong(123);
  private final ModelMachine machine = new ModelMachine(4, processor::get);
  private int finished;

  @Test
  void jobsThatRunSideBySideTakeTheTimeOfOne() {
    for (int job = 0; job < 4; job++) {
      machine.start(jobOf(MILLISECOND));
    }
    while (finished < 4) {
      machine.idle();
    }

    assertThat(machine.workerNanos()).isEqualTo(4 * MILLISECOND);
    assertThat(machine.nanoTime()).isBetween(MILLISECOND, MILLISECOND * 11 / 10);
    assertThat(machine.idleNanos()).isGreaterThan(MILLISECOND);
  }

  @Test
  void theChainsThreadSeesNoResultBeforeItsTime() {
    machine.start(jobOf(2 * MILLISECOND));

    processor.addAndGet(MILLISECOND);
    machine.catchUp();
    assertThat(finished).isZero();

    processor.addAndGet(2 * MILLISECOND);
    machine.catchUp();
    assertThat(finished).isOne();
    assertThat(machine.idleNanos()).isZero();
  }

  /** It works in its first step, and shows the result in its second. */
  private Workers.Job jobOf(long nanos) {
    var hasWorked = new AtomicBoolean();
    return () -> {
      if (hasWorked.getAndSet(true)) {
        finished++;
        return false;
      }
      processor.addAndGet(nanos);
      return true;
    };
  }
}

package dev.nyala.platform.threads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;

class EventLoopTest {
  @Test
  void aManualLoopRunsEachTaskAtItsTimeAndSkipsCancelledOnes() {
    var loop = new ManualLoop(Instant.EPOCH);
    var ranAt = new ArrayList<Long>();
    Runnable note = () -> ranAt.add(loop.millis());
    loop.schedule(Duration.ofMillis(30), note);
    loop.schedule(Duration.ofMillis(20), note).cancel();
    loop.schedule(Duration.ofMillis(10), () -> loop.execute(note));
    loop.schedule(Duration.ofMillis(99), note);

    loop.advance(Duration.ofMillis(50));

    assertThat(ranAt).containsExactly(10L, 30L);
    assertThat(loop.millis()).isEqualTo(50);
  }

  @Test
  void anErrorInACallFailsTheLoopTooAndAnExceptionOnlyTheCall() {
    var loop = new ManualLoop(Instant.EPOCH);
    var refused = loop.call(() -> Integer.parseInt("one"));
    loop.runDue();
    assertThat(refused).isCompletedExceptionally();

    var starved =
        loop.call(
            () -> {
              throw new OutOfMemoryError("none left");
            });
    assertThatThrownBy(loop::runDue).isInstanceOf(OutOfMemoryError.class);
    assertThat(starved).isCompletedExceptionally();
  }

  @Test
  void aThreadLoopReportsAFailureAndRunsDueTasksBeforeItCloses() {
    var heard = new ArrayList<String>();
    try (var loop =
        new ThreadLoop("test", InstantSource.system(), e -> heard.add(e.getMessage()))) {
      loop.execute(
          () -> {
            throw new IllegalStateException("broken");
          });
      loop.execute(() -> heard.add("next"));
      loop.schedule(Duration.ofHours(1), () -> heard.add("late"));
    }
    assertThat(heard).containsExactly("broken", "next");
  }
}

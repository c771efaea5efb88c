package dev.nyala.feeds.zeromq;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.statehistory.Recording;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ResendWindowTest {
  @Test
  void aBlockIsReleasedOnceItIsIrreversibleAndEnoughMessagesFollowIt() {
    ResendWindow window = sending(new ResendWindow(20, Long.MAX_VALUE), 1, 4);
    assertThat(window.release()).isEmpty();
    IntStream.range(0, 3).forEach(_ -> window.finalizeOldest());
    assertThat(window.release()).contains(Recording.block(2).id());
    assertThat(window.release()).isEmpty();
  }

  @Test
  void theMessagesOfUndoneBlocksDoNotCount() {
    ResendWindow window = sending(new ResendWindow(20, Long.MAX_VALUE), 1, 4);
    window.undoAfter(2);
    window.finalizeOldest();
    assertThat(window.release()).isEmpty();
    assertThat(sending(window, 3, 3).release()).contains(Recording.block(1).id());
  }

  @Test
  void itDoesNotOutgrowPrunedLogs() {
    ResendWindow window = sending(new ResendWindow(1_000, 3), 1, 4);
    IntStream.range(0, 4).forEach(_ -> window.finalizeOldest());
    assertThat(window.release()).contains(Recording.block(1).id());
  }

  /** Ten messages for each block. */
  private static ResendWindow sending(ResendWindow window, int first, int last) {
    Recording.between(first, last)
        .forEach(block -> window.add(new ResendWindow.Sent(block.id(), Optional.empty(), 10)));
    return window;
  }
}

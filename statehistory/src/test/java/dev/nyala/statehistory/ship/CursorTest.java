package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.Recording;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class CursorTest {
  private final Cursor cursor =
      new Cursor(() -> new RecordedHead(id(20), id(19), 0), StreamOptions.parse("/"));

  private static Digest id(int blockNum) {
    return Recording.block(blockNum).id();
  }

  private Digest send(int irreversible) throws InterruptedException {
    return cursor.advance((Cursor.Job.Send) cursor.await(), id(irreversible));
  }

  @Test
  void theBlockThatShowsAForkIsNotYetCalledIrreversible() throws InterruptedException {
    cursor.offer(new Request.Blocks(true, 10, 20, 100, List.of(), false, true, Set.of()));
    cursor.start((Cursor.Job.Locate) cursor.await(), 10);
    assertThat(send(8)).isEqualTo(id(8));

    cursor.onFork(10, 11);

    assertThat(send(19)).isEqualTo(id(8));
    assertThat(send(19)).isEqualTo(id(19));
  }
}

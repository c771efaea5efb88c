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
    var job = (Cursor.Job.Send) cursor.await();
    return cursor.advance(job, id((int) job.blockNum() - 1), id(irreversible));
  }

  private void ask(int start, int firstMissing) throws InterruptedException {
    cursor.offer(new Request.Blocks(true, start, 20, 100, List.of(), false, true, Set.of()));
    cursor.start((Cursor.Job.Locate) cursor.await(), firstMissing);
  }

  @Test
  void theBlockThatShowsAForkIsNotYetCalledIrreversible() throws InterruptedException {
    ask(10, 10);
    assertThat(send(8)).isEqualTo(id(8));

    cursor.onFork(10, 11);

    assertThat(send(19)).isEqualTo(id(9));
    assertThat(send(19)).isEqualTo(id(19));
  }

  @Test
  void norIsItForAClientThatComesBackWithLostBlocks() throws InterruptedException {
    ask(12, 10);
    assertThat(send(19)).isEqualTo(id(9));
    assertThat(send(19)).isEqualTo(id(19));

    ask(12, 12);
    assertThat(send(19)).isEqualTo(id(19));
  }
}

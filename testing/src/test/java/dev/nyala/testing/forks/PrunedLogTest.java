package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chainbase.Database;
import dev.nyala.testing.scripted.QuietLogs;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A node whose state is older than a block log that drops old blocks, as after loading a snapshot.
 */
@ExtendWith(QuietLogs.class)
class PrunedLogTest {
  private static final Database.Limits ROOMY = new Database.Limits(1 << 20, 64 << 20, 128 << 20);
  private static final Tip LOGGED = Tip.first().until(block -> block.blockNum() == 20);
  private static final Tip LATER = LOGGED.until(block -> block.blockNum() == 60);

  @TempDir Path folder;

  private LogLayout layout(boolean isSplit) {
    return isSplit
        ? new LogLayout.Split(5, 1, folder.resolve("blocks"), null)
        : new LogLayout.Pruned(10);
  }

  @BeforeEach
  void writeALogBeyondTheState() {
    try (var storage = DiskStorage.open(folder, ROOMY)) {
      storage.stores().log().append(LOGGED.blocks());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aKillBeforeTheFirstCheckpointLosesNoBlockThatTheStateNeeds(boolean isSplit) {
    try (var storage = DiskStorage.open(folder, ROOMY, layout(isSplit))) {
      start(storage, false).follow(LATER);
      assertThat(storage.checkpointNum()).isOne();
    }
    try (var storage = DiskStorage.open(folder, ROOMY, layout(isSplit))) {
      assertThat(start(storage, true).head()).isEqualTo(LATER.state().id());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLogDropsBlocksOnceACheckpointCoversTheReplay(boolean isSplit) {
    try (var storage = DiskStorage.open(folder, ROOMY, layout(isSplit))) {
      start(storage, true).follow(LATER);
      assertThat(storage.stores().log().range().begin()).isGreaterThan(45);
    }
    try (var storage = DiskStorage.open(folder, ROOMY, layout(isSplit))) {
      assertThat(start(storage, true).head()).isEqualTo(LATER.state().id());
    }
  }

  private static Follower start(DiskStorage storage, boolean allowsCheckpoints) {
    var node = new Follower(LOGGED.trunk().services(), storage.stores(), ReadMode.HEAD);
    node.chain.subscribe(
        new ChainListener() {
          @Override
          public boolean allowsCheckpoint(long blockNum) {
            return allowsCheckpoints;
          }
        });
    var caughtUp = node.chain.catchUp(BlockOrigin.LOG);
    node.loop.runDue();
    assertThat(caughtUp).isCompleted();
    return node;
  }
}

package dev.nyala.chain.production;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.Cases;
import dev.nyala.chain.StoredChain;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.platform.files.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A scheduled snapshot, with a writer that runs only when the test says so. */
class SnapshotsTest {
  private static final int DUE = 3;
  private static final int LAST = 9;
  private static final Duration PAST_A_CHECKPOINT = Duration.ofMinutes(1);

  @TempDir Path folder;

  private final Queue<Runnable> writer = new ArrayDeque<>();
  private Cases.Recorded recorded;
  private StoredChain node;
  private Snapshots snapshots;

  @BeforeEach
  void readTheChain() throws IOException {
    recorded = Cases.read("rules.empty-blocks", folder.resolve("case"));
  }

  // After DUE + 1 the block is just irreversible, and so is the block of the checkpoint.
  @ParameterizedTest(name = "after block {0}, killed: {1}")
  @CsvSource({"3, false", "3, true", "4, false", "4, true", "9, false", "9, true"})
  void oneThatIsInterruptedIsWrittenAfterTheRestart(int head, boolean isKilled) throws IOException {
    scheduleAndApply("straight", LAST);
    write();
    byte[] expected = Files.readAllBytes(snapshotIn("straight"));
    node.close();

    scheduleAndApply("cut", head);
    snapshots.stop();
    if (isKilled) {
      node.kill();
      write();
    } else {
      write();
      node.close();
    }
    assertThat(snapshotIn("cut")).doesNotExist();

    start("cut", head);
    node.apply(recorded.blocks().subList(head, LAST));
    write();
    node.close();
    assertThat(snapshotIn("cut")).hasBinaryContent(expected);
    assertThat(DurableFiles.list(snapshotsOf("cut")))
        .containsExactlyInAnyOrder(
            snapshotIn("cut"), snapshotsOf("cut").resolve("snapshot-schedule.json"));
  }

  @Test
  void oneThatWasFinishedAndMovedAwayIsNotWrittenAgain() throws IOException {
    scheduleAndApply("node", LAST);
    write();
    Files.delete(snapshotIn("node"));
    node.kill();

    start("node", LAST);
    write();
    node.close();
    assertThat(snapshotIn("node")).doesNotExist();
  }

  @Test
  void oneThatIsScheduledForTheHeadBlockIsWritten() {
    start("node", 1);
    node.apply(recorded.blocks().subList(1, DUE));
    var _ = snapshots.add(0, DUE, DUE, "");
    node.loop.runDue();
    node.apply(recorded.blocks().subList(DUE, LAST));
    write();
    node.close();
    assertThat(snapshotIn("node")).exists();
  }

  @Test
  void checkpointsWaitForItAndNoLonger() {
    scheduleAndApply("node", LAST);
    assertThat(snapshots.allowsCheckpoint(DUE)).isTrue();
    assertThat(snapshots.allowsCheckpoint(DUE + 1)).isFalse();

    write();
    assertThat(snapshots.allowsCheckpoint(DUE + 1)).isTrue();
    node.close();
  }

  @Test
  void oneThatIsOwedForARivalOfTheStatesBlockHoldsNothingBack() throws IOException {
    Files.createDirectories(snapshotsOf("node"));
    Files.createFile(snapshotsOf("node").resolve(".owed-snapshot-00000001" + "ab".repeat(28)));

    start("node", 1);
    assertThat(snapshots.allowsCheckpoint(DUE)).isTrue();
    node.close();
  }

  private void scheduleAndApply(String name, int head) {
    start(name, 1);
    var _ = snapshots.add(0, DUE, DUE, "");
    node.apply(recorded.blocks().subList(1, head - 1));
    node.loop.advance(PAST_A_CHECKPOINT);
    node.apply(recorded.blocks().subList(head - 1, head));
  }

  private void start(String name, long lastLogged) {
    node =
        new StoredChain(
            folder.resolve(name),
            database -> {
              if (ChainStart.of(database).isEmpty()) {
                ChainStart.fromGenesis(database, recorded.genesis());
              }
            });
    snapshots = new Snapshots(node.chain, snapshotsOf(name), writer::add);
    snapshots.startAt(lastLogged);
    node.catchUp();
  }

  private void write() {
    for (Runnable task; (task = writer.poll()) != null; ) {
      task.run();
    }
  }

  private Path snapshotsOf(String name) {
    return folder.resolve(name).resolve("snapshots");
  }

  private Path snapshotIn(String name) {
    return snapshotsOf(name).resolve("snapshot-" + recorded.blocks().get(DUE - 1).id() + ".bin");
  }
}

package dev.nyala.blocklog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Blocks;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockLogTest {
  private static final List<SignedBlock> BLOCKS = Blocks.through(60);
  private static final LogLayout SINGLE = new LogLayout.Single();

  @TempDir Path folder;

  private BlockLog filled(LogLayout layout, EntryFraming framing, int last) {
    BlockLog log = BlockLog.open(folder, layout, framing);
    log.startDropping();
    log.begin(Genesis.defaults());
    log.append(BLOCKS.subList(0, last));
    return log;
  }

  private void assertHolds(LogLayout layout, int first, int last) {
    try (BlockLog log = BlockLog.open(folder, layout, EntryFraming.NODEOS)) {
      log.startDropping();
      assertThat(log.range()).isEqualTo(new BlockRange(first, last + 1L));
      assertThat(log.block(first - 1L)).isNull();
      assertThat(log.block(last + 1L)).isNull();
      for (int number = first; number <= last; number++) {
        assertThat(log.block(number)).isEqualTo(BLOCKS.get(number - 1));
      }
    }
  }

  private Path logFile() {
    return folder.resolve("blocks.log");
  }

  @ParameterizedTest
  @EnumSource
  void eitherFramingIsRecognisedAndItsIndexRebuilt(EntryFraming framing) throws IOException {
    filled(SINGLE, framing, 50).close();
    byte[] index = Files.readAllBytes(folder.resolve("blocks.index"));
    Files.delete(folder.resolve("blocks.index"));
    assertHolds(SINGLE, 1, 50);
    assertThat(folder.resolve("blocks.index")).hasBinaryContent(index);
  }

  @ParameterizedTest
  @EnumSource
  void aCutAtAnyByteOfTheLastEntryLosesThatBlockAlone(EntryFraming framing) throws IOException {
    long soundSize;
    try (BlockLog log = filled(SINGLE, framing, 8)) {
      soundSize = Files.size(logFile());
      log.append(BLOCKS.subList(8, 9));
    }
    byte[] whole = Files.readAllBytes(logFile());
    for (int size = (int) soundSize; size < whole.length; size += 7) {
      Files.write(logFile(), Arrays.copyOf(whole, size));
      assertHolds(SINGLE, 1, 8);
      assertThat(logFile()).hasSize(soundSize);
    }
  }

  @Test
  void damageInTheMiddleIsRefusedAndNothingIsCut() throws IOException {
    filled(SINGLE, EntryFraming.NODEOS, 50).close();
    byte[] damaged = Files.readAllBytes(logFile());
    Arrays.fill(damaged, 3_000, 3_600, (byte) 0);
    Files.write(logFile(), damaged);
    Files.delete(folder.resolve("blocks.index"));
    assertThatThrownBy(() -> BlockLog.open(folder, SINGLE, EntryFraming.NODEOS))
        .isInstanceOf(StorageException.class)
        .hasMessageContainingAll("blocks.log", "offset", "--hard-replay-blockchain");
    assertThat(logFile()).hasBinaryContent(damaged);
  }

  @Test
  void aFileOfAnotherKindIsRefusedByName() throws IOException {
    Files.writeString(logFile(), "<html>Not found</html>");
    assertThatThrownBy(() -> BlockLog.open(folder, SINGLE, EntryFraming.NODEOS))
        .hasMessageContaining("blocks.log is no block log");
  }

  @Test
  void aSplitLogServesItsRetainedPartsAndArchivesOlderOnes() {
    var layout = new LogLayout.Split(10, 2, folder, folder.resolve("archive"));
    filled(layout, EntryFraming.NODEOS, 45).close();
    assertHolds(layout, 21, 45);
    assertThat(folder.resolve("archive/blocks-11-20.log")).exists();
  }

  @Test
  void aCrashBetweenShelvingAPartAndStartingTheNextLosesNothing() throws IOException {
    var layout = new LogLayout.Split(10, Long.MAX_VALUE, folder, null);
    filled(layout, EntryFraming.NODEOS, 20).close();
    new FilePair(folder, "blocks").delete();
    assertHolds(layout, 1, 20);
  }

  @Test
  void aPrunedLogKeepsTheNewestBlocksEvenWithoutItsIndexAndBecomesPlainAgain() throws IOException {
    var layout = new LogLayout.Pruned(15);
    filled(layout, EntryFraming.NODEOS, 50).close();
    Files.delete(folder.resolve("blocks.index"));
    assertHolds(layout, 36, 50);
    assertHolds(SINGLE, 36, 50);
    assertThat(LogHeader.of(logFile()).pruned()).isFalse();
  }

  @Test
  void aPrunedLogWithATornEndLosesOnlyTheTornBlock() throws IOException {
    var layout = new LogLayout.Pruned(15);
    filled(layout, EntryFraming.NODEOS, 50).close();
    byte[] whole = Files.readAllBytes(logFile());
    Files.write(logFile(), Arrays.copyOf(whole, whole.length - 30));
    assertHolds(layout, 35, 49);
  }

  @Test
  void convertingToBlogAndBackGivesTheSameBytes() throws IOException {
    filled(SINGLE, EntryFraming.NODEOS, 50).close();
    byte[] original = Files.readAllBytes(logFile());
    var files = new FilePair(folder, "blocks");
    LogWriter.copy(files, new BlockRange(1, 51), files, EntryFraming.BLOG);
    assertThat(logFile()).hasSize(original.length + 8 + 50 * 4L);
    LogWriter.copy(files, new BlockRange(1, 51), files, EntryFraming.NODEOS);
    assertThat(logFile()).hasBinaryContent(original);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void olderVersionsAreReadAndContinued(int version) throws IOException {
    Genesis genesis = Genesis.defaults();
    Files.write(
        logFile(),
        new LogHeader(
                EntryFraming.NODEOS, version, false, 1, genesis.chainId(), Optional.of(genesis))
            .pack());
    try (BlockLog log = BlockLog.open(folder, SINGLE, EntryFraming.NODEOS)) {
      log.append(BLOCKS.subList(0, 5));
    }
    assertHolds(SINGLE, 1, 5);
  }
}

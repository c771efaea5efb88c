package dev.nyala.statehistory.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.Fixtures;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryLogTest {
  private static final LogLayout SINGLE = new LogLayout.Single();
  private static final BlockRange EVERYTHING = new BlockRange(0, Long.MAX_VALUE);

  @TempDir Path folder;

  @Test
  void servesWhatWasAppendedAfterReopening() throws IOException {
    fill(SINGLE, 5, 9);
    try (HistoryLog log = open(SINGLE)) {
      assertThat(log.range()).isEqualTo(new BlockRange(5, 10));
      assertThat(text(log, 7)).isEqualTo("a7");
      assertThat(log.entry(4)).isNull();
      assertThat(log.entry(10)).isNull();
    }
  }

  @Test
  void streamsAnEntryLargerThanItsBuffers() throws IOException {
    byte[] content = new byte[1_000_003];
    new SplittableRandom(1).nextBytes(content);
    try (HistoryLog log = open(SINGLE)) {
      log.append(id('a', 5), id('a', 4), out -> out.write(content));
    }
    try (HistoryLog log = open(SINGLE);
        LogEntry entry = requireNonNull(log.entry(5))) {
      assertThat(entry.size()).isEqualTo(content.length);
      assertThat(Fixtures.contentOf(entry)).isEqualTo(content);
    }
  }

  @Test
  void aForkReplacesBlocksButNotAnEntryThatIsBeingRead() throws IOException {
    fill(split(4, 100), 3, 10);
    try (HistoryLog log = open(split(4, 100));
        LogEntry loser = requireNonNull(log.entry(9))) {
      log.append(id('b', 6), id('a', 5), content("b6"));
      assertThat(log.range()).isEqualTo(new BlockRange(3, 7));
      assertThat(new String(Fixtures.contentOf(loser), UTF_8)).isEqualTo("a9");
    }
    Files.delete(folder.resolve("log.index"));
    try (HistoryLog log = open(split(4, 100))) {
      assertThat(List.of(text(log, 4), text(log, 5), text(log, 6)))
          .containsExactly("a4", "a5", "b6");
      assertThat(log.range().last()).isEqualTo(6);
    }
  }

  @Test
  void aTailCutAtAnyByteLosesOnlyTheUnfinishedEntry() throws IOException {
    fill(SINGLE, 5, 7);
    byte[] whole = Files.readAllBytes(folder.resolve("log.log"));
    byte[] index = Files.readAllBytes(folder.resolve("log.index"));
    for (int size = 0; size < whole.length; size += 7) {
      Files.write(folder.resolve("log.log"), Arrays.copyOf(whole, size));
      Files.write(folder.resolve("log.index"), Arrays.copyOf(index, size % (index.length + 1)));
      try (HistoryLog log = open(SINGLE)) {
        assertThat(log.range().end() - log.range().begin()).isEqualTo(size / (whole.length / 3));
        append(log, 5, 7);
      }
      assertThat(folder.resolve("log.log")).hasBinaryContent(whole);
      assertThat(folder.resolve("log.index")).hasBinaryContent(index);
    }
  }

  @Test
  void reExecutionMendsADamagedEntryThatTheVerifierFinds() throws IOException {
    fill(SINGLE, 5, 7);
    damage(Files.size(folder.resolve("log.log")) / 3 + 68);
    assertThat(problems(SINGLE)).singleElement().asString().contains("log.log", "block 6");
    fill(SINGLE, 5, 7);
    assertThat(problems(SINGLE)).isEmpty();
  }

  @Test
  void entriesBehindADamagedOneAreSetAsideRatherThanErased() throws IOException {
    fill(SINGLE, 5, 7);
    long entrySize = Files.size(folder.resolve("log.log")) / 3;
    damage(entrySize + 7);
    new LogVerifier(folder, "log", SINGLE).rebuildIndices();
    assertThat(folder.resolve("log.log")).hasSize(entrySize);
    assertThat(folder.resolve("log.log.damaged-at-" + entrySize)).hasSize(2 * entrySize);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "2, 0", "1, 5", "2, 5"})
  void aRebuiltIndexCutsNothingFromAnotherStoresLink(int damagedEntry, int tornBytes)
      throws IOException {
    fill(SINGLE, 5, 7);
    long entrySize = Files.size(folder.resolve("log.log")) / 3;
    damage(damagedEntry * entrySize - 1);
    Files.write(folder.resolve("log.log"), new byte[tornBytes], StandardOpenOption.APPEND);
    Path link = Files.createLink(folder.resolve("link"), folder.resolve("log.log"));

    new LogVerifier(folder, "log", SINGLE).rebuildIndices();

    assertThat(folder.resolve("log.log")).hasSize((damagedEntry - 1) * entrySize);
    assertThat(link).hasSize(3 * entrySize + tornBytes);
  }

  @Test
  void refusesAGapAnotherChainAndAFreshStart() throws IOException {
    fill(SINGLE, 2, 9);
    try (HistoryLog log = open(SINGLE)) {
      assertThatThrownBy(() -> append(log, 11, 11)).hasMessageContaining("ends at block 9");
      assertThatThrownBy(() -> log.append(id('b', 10), id('b', 9), content("")))
          .hasMessageContaining("differs from this node's at block 9");
      assertThatThrownBy(() -> log.append(id('b', 2), id('a', 1), content("")))
          .hasMessageContaining("--delete-state-history");
      assertThat(log.range()).isEqualTo(new BlockRange(2, 10));
    }
  }

  @Test
  void aLogThatBeginsLateOutlivesAReplayOfAnotherChain() throws IOException {
    fill(SINGLE, 5, 9);
    try (HistoryLog log = open(SINGLE)) {
      log.append(id('b', 4), id('b', 3), content(""));
      assertThatThrownBy(() -> log.append(id('b', 5), id('b', 4), content("")))
          .hasMessageContaining("differs from this node's at block 5");
      assertThat(text(log, 5)).isEqualTo("a5");
      append(log, 2, 10);
      assertThat(log.range()).isEqualTo(new BlockRange(5, 11));
    }
  }

  @Test
  void refusesAForeignFileAndLeavesItAlone() throws IOException {
    Files.writeString(folder.resolve("log.log"), "x".repeat(100));
    assertThatThrownBy(() -> open(SINGLE)).hasMessageContaining("is not a state-history log");
    assertThat(folder.resolve("log.log")).hasSize(100);
  }

  @Test
  void refusesALogWhoseFirstBlockNumberIsDamagedAndLeavesItAlone() throws IOException {
    fill(SINGLE, 5, 7);
    long size = Files.size(folder.resolve("log.log"));
    damage(Long.BYTES + 1);
    assertThatThrownBy(() -> open(SINGLE)).hasMessageContaining("goes on with block 6");
    assertThat(folder.resolve("log.log")).hasSize(size);
    assertThat(folder.resolve("log.index")).hasSize(3 * Long.BYTES);
  }

  @Test
  void splitsAtTheStrideAndArchivesOldParts() throws IOException {
    fill(split(4, 1), 2, 13);
    assertThat(folder.resolve("archive/log-2-4.log")).exists();
    assertThat(folder.resolve("archive/log-5-8.index")).exists();
    try (HistoryLog log = open(split(4, 1))) {
      assertThat(log.range()).isEqualTo(new BlockRange(9, 14));
      assertThat(text(log, 12)).isEqualTo("a12");
    }
    assertThat(problems(split(4, 1))).isEmpty();
  }

  @Test
  void refusesPartsWithAHoleBetweenThem() throws IOException {
    fill(split(4, 100), 2, 13);
    Files.delete(folder.resolve("retained/log-5-8.log"));
    assertThatThrownBy(() -> open(split(4, 100))).hasMessageContaining("log-9-12.log");
    assertThat(problems(split(4, 100))).hasSize(1);
  }

  @Test
  void pruningServesTheNewestBlocksAndDeletesOldFiles() throws IOException {
    var pruned = new LogLayout.Pruned(40);
    fill(pruned, 2, 62);
    try (HistoryLog log = open(pruned)) {
      assertThat(log.range()).isEqualTo(new BlockRange(23, 63));
      assertThat(log.entry(22)).isNull();
    }
    assertThat(folder.resolve("log-16-20.log")).doesNotExist();
    assertThat(folder.resolve("log-21-25.log")).exists();
  }

  @Test
  void continuesAFileThatNodeosPrunedEvenWithoutItsIndex() throws IOException {
    fill(SINGLE, 5, 8);
    byte[] bytes = Files.readAllBytes(folder.resolve("log.log"));
    Arrays.fill(bytes, EntryHeader.SIZE, bytes.length / 2, (byte) 0);
    bytes[2] = 1;
    var pruned = new ByteWriter().writeRaw(bytes).writeUint32(2);
    Files.write(folder.resolve("log.log"), pruned.toArray());
    Files.delete(folder.resolve("log.index"));
    fill(SINGLE, 9, 9);
    try (HistoryLog log = open(SINGLE)) {
      assertThat(log.range()).isEqualTo(new BlockRange(7, 10));
      assertThat(text(log, 7)).isEqualTo("a7");
    }
    assertThat(Files.readAllBytes(folder.resolve("log.log"))).endsWith(3, 0, 0, 0);
    assertThat(problems(SINGLE)).isEmpty();
  }

  @Test
  void readsACompressedEntryOfEosio2() throws IOException {
    var zlib = new ByteArrayOutputStream();
    try (var out = new DeflaterOutputStream(zlib)) {
      out.write("old ".repeat(50).getBytes(UTF_8));
    }
    var file = new ByteWriter().writeName(Name.of("ship")).writeDigest(id('a', 5));
    file.writeUint64(4L + zlib.size()).writeUint32(zlib.size()).writeRaw(zlib.toByteArray());
    Files.write(folder.resolve("log.log"), file.writeUint64(0).toArray());
    try (HistoryLog log = open(SINGLE);
        LogEntry entry = requireNonNull(log.entry(5))) {
      assertThat(entry.size()).isEqualTo(200);
      assertThat(text(log, 5)).isEqualTo("old ".repeat(50));
    }
  }

  private HistoryLog open(LogLayout layout) throws IOException {
    return HistoryLog.open(folder, "log", layout);
  }

  private LogLayout split(long stride, long retained) {
    return new LogLayout.Split(
        stride, retained, folder.resolve("retained"), folder.resolve("archive"));
  }

  private void fill(LogLayout layout, long first, long last) throws IOException {
    try (HistoryLog log = open(layout)) {
      append(log, first, last);
    }
  }

  private static void append(HistoryLog log, long first, long last) throws IOException {
    for (long blockNum = first; blockNum <= last; blockNum++) {
      log.append(id('a', blockNum), id('a', blockNum - 1), content("a" + blockNum));
    }
  }

  private void damage(long position) throws IOException {
    byte[] bytes = Files.readAllBytes(folder.resolve("log.log"));
    bytes[(int) position]++;
    Files.write(folder.resolve("log.log"), bytes);
  }

  private List<String> problems(LogLayout layout) throws IOException {
    var problems = new ArrayList<String>();
    new LogVerifier(folder, "log", layout).verify(EVERYTHING, problems::add);
    return problems;
  }

  private static Payload content(String text) {
    return out -> out.write(text.getBytes(UTF_8));
  }

  private static String text(HistoryLog log, long blockNum) throws IOException {
    try (LogEntry entry = requireNonNull(log.entry(blockNum))) {
      return new String(Fixtures.contentOf(entry), UTF_8);
    }
  }

  private static Digest id(char branch, long blockNum) {
    return Digest.fromBytes(ByteBuffer.allocate(32).putInt((int) blockNum).putChar(branch).array());
  }
}

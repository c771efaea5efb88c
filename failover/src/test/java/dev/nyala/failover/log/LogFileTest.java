package dev.nyala.failover.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
  private static final LogContents FIRST =
      LogContents.EMPTY.withVote(1, "b").withEntriesAfter(0, List.of(entry(1, "x"), entry(1, "y")));
  private static final LogContents SECOND =
      FIRST.withVote(2, "").withEntriesAfter(1, List.of(entry(2, "z")));

  @TempDir Path folder;
  private Path path;
  private long sizeBeforeLastRecord;

  private static LogContents.Entry entry(int term, String text) {
    return new LogContents.Entry(term, Bytes.ofUtf8(text));
  }

  @BeforeEach
  void writeThreeRecords() throws IOException {
    path = folder.resolve("log.dat");
    LogFile file = open();
    file.write(LogContents.EMPTY);
    file.append(FIRST, 0);
    sizeBeforeLastRecord = Files.size(path);
    file.append(SECOND, 1);
  }

  private LogFile open() {
    return new LogFile(path, Digest.ZERO, "a");
  }

  @Test
  void aRecordReplacesTheEntriesThatALeaderOverwrote() {
    assertThat(open().read().orElseThrow().entries()).containsExactly(entry(1, "x"), entry(2, "z"));
    assertThat(open().read()).contains(SECOND);
  }

  @Test
  void aLastRecordThatWasTornAnywhereIsDropped() throws IOException {
    byte[] whole = Files.readAllBytes(path);
    for (int size = (int) sizeBeforeLastRecord; size < whole.length; size++) {
      Files.write(path, Arrays.copyOf(whole, size));
      assertThat(open().read()).contains(FIRST);
    }
  }

  @Test
  void damageToAnyByteBeforeTheLastRecordIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(path);
    for (int at = 0; at < sizeBeforeLastRecord; at++) {
      byte[] damaged = whole.clone();
      damaged[at] ^= 0x10;
      Files.write(path, damaged);
      assertThatThrownBy(open()::read)
          .isInstanceOf(StorageException.class)
          .hasMessageMatching(".*(is damaged|has version).*");
    }
  }

  @Test
  void theLogOfAnotherMemberOrGroupIsRefused() {
    assertThatThrownBy(new LogFile(path, Digest.ZERO, "b")::read)
        .hasMessageContaining("belongs to the member a");
    assertThatThrownBy(new LogFile(path, Digest.of(new byte[0]), "a")::read)
        .hasMessageContaining("another chain");
  }

  @Test
  void aSnapshotKeepsOnlyEntriesThatFollowFromIt() {
    assertThat(FIRST.withSnapshot(1, entry(1, "state")).entries()).containsExactly(entry(1, "y"));
    assertThat(FIRST.withSnapshot(1, entry(2, "state")).entries()).isEmpty();
  }
}

package dev.nyala.feeds.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OversizedRecordsTest {
  @TempDir Path folder;

  private static Bytes of(int size) {
    return Bytes.wrap(new byte[size]);
  }

  @Test
  void aFullFolderKeepsWhatItHasAndTakesMoreOnceItIsEmptied() throws IOException {
    var records = new OversizedRecords(folder, 2, 100);
    Path first = records.save("a", of(60)).orElseThrow();
    assertThat(records.save("b", of(41))).as("too many bytes").isEmpty();
    assertThat(records.save("b", of(10))).isPresent();
    assertThat(records.save("c", of(1))).as("too many files").isEmpty();
    assertThat(records.save("a", of(60))).as("a repeat").contains(first);
    assertThat(first).hasSize(60);

    Files.delete(first);
    assertThat(records.save("c", of(90))).isPresent();
  }
}

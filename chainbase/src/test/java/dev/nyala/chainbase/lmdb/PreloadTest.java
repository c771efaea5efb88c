package dev.nyala.chainbase.lmdb;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PreloadTest {
  private static final int SIZE = (9 << 20) + 5;

  private Path file;

  @BeforeEach
  void write(@TempDir Path folder) throws IOException {
    file = Files.write(folder.resolve("state"), new byte[SIZE]);
  }

  @Test
  void aFileIsLoadedWholeOrNotAtAll() throws IOException {
    assertThat(new Preload().load(file, SIZE)).isEqualTo(SIZE);
    assertThat(new Preload().load(file, SIZE - 1)).isZero();
  }

  @Test
  void closingStopsIt() throws IOException {
    var preload = new Preload();
    preload.close();

    assertThat(preload.load(file, SIZE)).isZero();
  }
}

package dev.nyala.platform.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StackSizeTest {
  @TempDir Path proc;

  @ParameterizedTest
  @CsvSource({
    "8192, unlimited, 0, 2048",
    "65536, unlimited, 1, 4096",
    "512, unlimited, 0, 256",
    "8192, unlimited, 2, 256",
    "8192, 17179869184, 0, 256"
  })
  void aStackIsLargeWhereAddressSpaceIsFree(long memoryMib, String space, int overcommit, long mib)
      throws IOException {
    write("meminfo", "MemTotal:       " + memoryMib * 1_024 + " kB\n");
    write("self/limits", "Max address space         " + space + "   unlimited   bytes\n");
    write("sys/vm/overcommit_memory", overcommit + "\n");
    assertThat(StackSize.by(proc)).isEqualTo(mib << 20);
  }

  @Test
  void anotherSystemGetsTheLeast() {
    assertThat(StackSize.by(proc)).isEqualTo(StackSize.BYTES_MIN);
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(proc.resolve(file).getParent());
    Files.writeString(proc.resolve(file), text);
  }
}

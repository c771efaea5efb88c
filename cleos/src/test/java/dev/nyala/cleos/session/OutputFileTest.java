package dev.nyala.cleos.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFileTest {
  @TempDir Path folder;

  @Test
  void aSecretReplacesALongerContentAndIsForItsOwnerAlone() throws IOException {
    Path old = Files.writeString(folder.resolve("old"), "something longer");
    Files.setPosixFilePermissions(old, PosixFilePermissions.fromString("rw-r--r--"));
    for (Path path : new Path[] {old, folder.resolve("new")}) {
      try (OutputFile file = OutputFile.forSecret(path)) {
        file.write(Bytes.ofUtf8("secret"));
      }
      assertThat(path).hasContent("secret");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
          .isEqualTo("rw-------");
    }
  }

  @Test
  void aRunThatFailsLeavesWhatAnotherHasWritten() {
    Path path = folder.resolve("password");
    try (var _ = OutputFile.forSecret(path);
        OutputFile other = OutputFile.forSecret(path)) {
      other.write(Bytes.ofUtf8("secret"));
    }
    OutputFile.forSecret(path).close();
    assertThat(path).hasContent("secret");
  }

  @Test
  void aPathThatCannotBeWrittenIsRefusedWhenItIsOpened() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    for (Path path : new Path[] {folder, file.resolve("x"), folder.resolve("none/x")}) {
      assertThatThrownBy(() -> OutputFile.forSecret(path))
          .hasMessageContainingAll("Failed to create", path.toString());
    }
  }
}

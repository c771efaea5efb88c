package dev.nyala.node.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DevFolderTest {
  @TempDir Path folder;

  @Test
  void aMarkerOfFormatOneCanBeRead() throws IOException {
    try (InputStream marker = getClass().getResourceAsStream("folder-v1/nyala-dev")) {
      Files.copy(marker, folder.resolve("nyala-dev"));
    }
    try (DevFolder opened = DevFolder.at(folder)) {
      assertThat(opened.isFromSnapshot()).isTrue();
    }
  }

  @Test
  void aNewerMarkerIsRefused() throws IOException {
    Files.writeString(folder.resolve("nyala-dev"), "version 2, from genesis\n");
    assertThatThrownBy(() -> DevFolder.at(folder)).hasMessageContaining("another version");
  }
}

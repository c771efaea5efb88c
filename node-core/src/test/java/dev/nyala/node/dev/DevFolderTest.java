package dev.nyala.node.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DevFolderTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"folder-v1", "folder-v2"})
  void aMarkerOfEachFormatCanBeRead(String fixture) throws IOException {
    try (InputStream marker = getClass().getResourceAsStream(fixture + "/nyala-dev")) {
      Files.copy(marker, folder.resolve("nyala-dev"));
    }
    try (DevFolder opened = DevFolder.at(folder)) {
      assertThat(opened.isFromSnapshot()).isTrue();
    }
  }

  @Test
  void aNewerMarkerIsRefused() throws IOException {
    Files.writeString(folder.resolve("nyala-dev"), "version 3, from genesis\n");
    assertThatThrownBy(() -> DevFolder.at(folder)).hasMessageContaining("another version");
  }
}

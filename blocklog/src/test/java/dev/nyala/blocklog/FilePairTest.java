package dev.nyala.blocklog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.FilePair;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ReadOnlyFileSystemException;
import java.time.Duration;
import java.util.Map;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilePairTest {
  @TempDir Path folder;

  /** A read-only zip is the other disk, so the move stops just where it would delete. */
  @Test
  void aMoveToAnotherDiskSyncsTheNewNameBeforeItDeletesTheOld() throws IOException {
    Path zip = folder.resolve("disk.zip");
    try (FileSystem disk = FileSystems.newFileSystem(zip, Map.of("create", "true"))) {
      Files.writeString(disk.getPath("/blocks.index"), "positions");
    }
    var target = new FilePair(folder.resolve("archive"), "blocks");
    Path syncs = folder.resolve("syncs.jfr");
    try (FileSystem disk = FileSystems.newFileSystem(zip, Map.of("accessMode", "readOnly"));
        var recording = new Recording()) {
      recording.enable("jdk.FileForce").withThreshold(Duration.ZERO);
      recording.start();
      assertThatThrownBy(() -> new FilePair(disk.getPath("/"), "blocks").moveTo(target))
          .isInstanceOf(ReadOnlyFileSystemException.class);
      recording.dump(syncs);
    }
    assertThat(target.index()).hasContent("positions");
    assertThat(RecordingFile.readAllEvents(syncs))
        .anyMatch(sync -> target.folder().toString().equals(sync.getString("path")));
  }
}

package dev.nyala.node.fork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UserForksTest {
  @TempDir Path root;

  private static ForkSource source(String key) {
    return new ForkSource(new SourceUrl("http://127.0.0.1:1?key=" + key), Optional.empty(), false);
  }

  private static Path folderOf(Path root, String key) throws IOException {
    try (ForkCache cache = new UserForks(root).open(source(key))) {
      return cache.folder();
    }
  }

  @Test
  void aFoldersNameFollowsFromTheUrlAndASaltThatOnlyTheUserCanRead(@TempDir Path another)
      throws IOException {
    Path folder = folderOf(root, "a");
    assertThat(folder).isEqualTo(folderOf(root, "a")).isNotEqualTo(folderOf(root, "b"));
    assertThat(folder.getFileName()).isNotEqualTo(folderOf(another, "a").getFileName());
    assertThat(Files.getPosixFilePermissions(root.resolve("salt")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void theOldestCacheIsDeletedUnlessItsForkIsRunning() throws IOException {
    Path idle = folderOf(root, "idle");
    Path busy;
    try (ForkCache running = new UserForks(root).open(source("running"))) {
      busy = running.folder();
      Files.setLastModifiedTime(busy, FileTime.fromMillis(0));
      Files.setLastModifiedTime(idle, FileTime.fromMillis(1_000));
      for (int i = 1; i < UserForks.MAX_KEPT; i++) {
        Files.createDirectory(root.resolve("newer-" + i));
      }
      var _ = folderOf(root, "newest");
      assertThat(idle).doesNotExist();
      assertThat(busy.resolve("fetched/data.mdb")).exists();
    }
    var _ = folderOf(root, "newest");
    assertThat(DurableFiles.list(root))
        .filteredOn(Files::isDirectory)
        .hasSize(UserForks.MAX_KEPT)
        .doesNotContain(busy);
  }

  @Test
  void aCacheServesOneForkAtATime() throws IOException {
    try (var _ = new UserForks(root).open(source("a"))) {
      assertThatExceptionOfType(StorageException.class)
          .isThrownBy(() -> folderOf(root, "a"))
          .withMessageContaining("is in use");
    }
  }
}

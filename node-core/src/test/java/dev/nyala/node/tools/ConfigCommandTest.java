package dev.nyala.node.tools;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigCommandTest {
  @TempDir Path folder;

  @Test
  void itPrintsTheSettingsAndTouchesNothing() {
    assertThat(
            Run.printing(
                "config",
                "check",
                "--config-dir",
                folder,
                "--data-dir",
                folder.resolve("data"),
                "-e",
                "-p",
                "alice"))
        .contains("producer-name = alice", "enable-stale-production = true")
        .doesNotContain("5KQwr");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void optionsThatContradictEachOtherAreAllNamed() {
    assertThat(
            Run.refusing(
                "config",
                "check",
                "--config-dir",
                folder,
                "-p",
                "alice",
                "--read-mode",
                "irreversible",
                "--validation-mode",
                "light"))
        .contains("read-mode", "validation-mode");
  }

  @Test
  void theDeepMindLoggerIsRefused() {
    assertThat(Run.refusing("config", "check", "--config-dir", folder, "--deep-mind", "true"))
        .contains("deep-mind", "not supported");
  }
}

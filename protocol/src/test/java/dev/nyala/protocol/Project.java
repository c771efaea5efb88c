package dev.nyala.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files of the checkout that tests read. */
public final class Project {
  public static final Path ROOT = Path.of(System.getProperty("nyala.root"));

  private Project() {}

  /**
   * Fails unless a page is what the code generates. With NYALA_UPDATE_DOCS set, writes it first.
   */
  public static void assertGenerated(String page, String content) throws IOException {
    Path file = ROOT.resolve(page);
    if (System.getenv("NYALA_UPDATE_DOCS") != null) {
      Files.writeString(file, content);
    }
    assertThat(Files.readString(file))
        .as("%s is stale: run NYALA_UPDATE_DOCS=1 ./test", page)
        .isEqualTo(content);
  }
}

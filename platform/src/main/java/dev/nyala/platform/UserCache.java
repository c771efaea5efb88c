package dev.nyala.platform;

import java.io.IOException;
import java.nio.file.Path;

/** Where a user's runs of Nyala keep what they could do without. */
public final class UserCache {
  private UserCache() {}

  /** Returns the folder for one purpose, which need not exist yet. */
  public static Path folder(String purpose) throws IOException {
    String configured = System.getenv("XDG_CACHE_HOME");
    Path root =
        configured == null || configured.isEmpty()
            ? Path.of(System.getProperty("user.home"), ".cache")
            : Path.of(configured);
    if (!root.isAbsolute()) {
      throw new IOException("this user has no cache folder");
    }
    return root.resolve("nyala").resolve(purpose);
  }
}

package dev.nyala.config;

import java.nio.file.Path;

/**
 * The file that {@code --config} or {@code --logconf} names is absent. It has its own exit status.
 */
public final class MissingConfigException extends ConfigException {
  MissingConfigException(Path file, String option) {
    super(file + " does not exist. Check " + option + " and config-dir.");
  }
}

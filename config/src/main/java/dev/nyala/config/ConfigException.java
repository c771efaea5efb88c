package dev.nyala.config;

import java.util.List;

/** The configuration has mistakes. Each line of the message names one, and what to do. */
public sealed class ConfigException extends RuntimeException permits MissingConfigException {
  public ConfigException(String mistake) {
    super(mistake);
  }

  public ConfigException(List<String> mistakes) {
    super(String.join("\n", mistakes));
  }
}

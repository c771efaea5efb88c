package dev.nyala.benchmarks;

import java.nio.file.Path;
import java.util.Map;

/** A program that takes nodeos's flags. */
record Contender(String name, Path command, Map<String, String> environment) {
  private static final String JAVA_OPTIONS = "NYALA_JAVA_OPTS";

  Contender(String name, Path command) {
    this(name, command, Map.of());
  }

  /** Nyala with more options for its JVM. */
  Contender withJavaOptions(String options) {
    String given = System.getenv().getOrDefault(JAVA_OPTIONS, "");
    return new Contender(name, command, Map.of(JAVA_OPTIONS, given + " " + options));
  }
}

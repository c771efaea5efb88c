package dev.nyala.node.trace;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.json.Json;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where a profile goes. */
final class ProfileOutput {
  @Option(names = "--coverage", description = "Show how much of each contract ran.")
  private boolean coverage;

  @Option(
      names = "--flame-graph",
      paramLabel = "FILE",
      description = "Write the profile as an HTML page.")
  private @Nullable Path flameGraph;

  @Option(
      names = "--lcov",
      paramLabel = "FILE",
      description = "Write the coverage by line, of the contracts that have DWARF.")
  private @Nullable Path lcov;

  @Option(names = "--json", description = "Print the chain's whole answer as JSON.")
  private boolean json;

  boolean isAskedFor() {
    return coverage || flameGraph != null || lcov != null;
  }

  boolean isJson() {
    return json;
  }

  /** Call it before the profile is fetched: one that has been stopped cannot be had again. */
  void requireWritable() {
    for (Path file : Stream.of(flameGraph, lcov).filter(Objects::nonNull).toList()) {
      Path folder = requireNonNullElse(file.toAbsolutePath().getParent(), file);
      if (Files.isDirectory(file)
          || !Files.isDirectory(folder)
          || !Files.isWritable(Files.exists(file) ? file : folder)) {
        throw new StorageException(
            file, "cannot be written. Name a file in a folder that exists and is yours.");
      }
    }
  }

  void show(Json profile, CommandLine command) {
    PrintWriter out = command.getOut();
    if (!json) {
      out.print(profile.get("table").text());
      out.print(coverage ? "\n" + profile.get("coverage_table").text() : "");
      out.flush();
    }
    write(flameGraph, profile.get("flame_graph").text());
    write(lcov, profile.get("lcov").text());
    if (lcov != null && profile.get("lcov").text().isEmpty()) {
      command
          .getErr()
          .println("No contract that ran has DWARF, so " + lcov + " is empty. Build with -g.");
    }
  }

  private static void write(@Nullable Path file, String text) {
    if (file != null) {
      StorageException.running(file, () -> Files.writeString(file, text));
    }
  }
}

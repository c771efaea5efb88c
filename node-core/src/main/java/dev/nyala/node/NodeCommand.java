package dev.nyala.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chainbase.StoreException;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Manual;
import dev.nyala.config.MissingConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.Logging;
import dev.nyala.config.options.AppOptions;
import dev.nyala.node.setup.FeatureFiles;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.platform.ffi.Signals;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a node as the whole process, and gives its exit code. */
public final class NodeCommand {
  private static final Pattern DISK_FULL =
      Pattern.compile("No space left on device|quota exceeded");

  private NodeCommand() {}

  public static int run(Settings settings) {
    try (var _ = HeadStart.forSetup()) {
      // Apart from the other mistakes, because it has an exit status of its own.
      settings.requireIfNamed(AppOptions.LOGCONF);
      NodeSetup setup = NodeSetup.of(settings);

      Logging.apply(setup.logging());
      settings.warnings().forEach(log()::warn);
      leaveConfigToEdit(settings.configFile());
      // Two syncs for each of 23 files would be felt in the first start.
      Threads.named("config").newThread(() -> FeatureFiles.writeMissing(settings)).start();
      log().info("nyala version {}", Version.FULL);
      log().info("nyala using configuration file {}", settings.configFile());
      log().info("nyala data directory is {}", settings.dataDir());
      new Node(setup, lifetimeBySignals(settings), Mode.ORDINARY).run();
      log().info("nyala successfully exiting");
      return ExitStatus.SUCCESS;
    } catch (RuntimeException | Error failure) {
      return report(failure);
    }
  }

  /** Logs a failure and gives its exit status. One that users can mend has no stack trace. */
  public static int report(Throwable failure) {
    OutOfMemory.exitIfCauseOf(failure);
    switch (failure) {
      case ConfigException _, StorageException _, StoreException _, ChainException _ ->
          String.valueOf(failure.getMessage()).lines().forEach(log()::error);
      case BlockFeed.RefusedBlockException refused
          when refused.error() instanceof UnsupportedException ->
          log().error("In the block log, {}. Run a release that has it.", refused.getMessage());
      case BlockFeed.RefusedBlockException refused ->
          log()
              .error(
                  "In the block log, {}. Restore the log from a copy, or start from a later"
                      + " snapshot.",
                  refused.getMessage());
      default -> log().error("The node has failed. A plain restart is safe.", failure);
    }
    if (isDiskFull(failure)) {
      log().error("The disk is full. Free some space and start again. Nothing is lost.");
    }
    return failure instanceof MissingConfigException
        ? ExitStatus.MISSING_CONFIG
        : ExitStatus.FAILED;
  }

  /** Java has no type for it, only the system's words. */
  private static boolean isDiskFull(@Nullable Throwable failure) {
    return failure != null
        && (DISK_FULL.matcher(String.valueOf(failure.getMessage())).find()
            || isDiskFull(failure.getCause()));
  }

  private static Lifetime lifetimeBySignals(Settings settings) {
    Lifetime lifetime = Lifetime.ofThisProcess();
    Signals.on(
        "HUP",
        () -> {
          log().info("Received HUP. Reloading the logging configuration.");
          try {
            Logging.apply(NodeSetup.logging(settings));
          } catch (ConfigException error) {
            log().error("Logging stays as it was: {}", error.getMessage());
          }
        });
    return lifetime;
  }

  private static void leaveConfigToEdit(Path file) {
    try {
      if (!Files.exists(file)) {
        DurableFiles.replace(file, Manual.defaultConfig().getBytes(UTF_8));
      }
    } catch (IOException failure) {
      log().warn("Could not write a default {}: {}", file, failure.toString());
    }
  }

  /** Not a constant, so that printing the version does not wait for Logback. */
  private static Logger log() {
    return LoggerFactory.getLogger("default");
  }
}

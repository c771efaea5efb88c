package dev.nyala.wallet;

import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** keosd's options. Those that are not about files or printing may also be in its config.ini. */
@CommandLine.Command(
    name = "keosd",
    description = "Keeps private keys in encrypted wallets, and signs with them for cleos.",
    sortOptions = false,
    showDefaultValues = true)
final class KeosdOptions {
  /** They tune a busy server, or switch on what is always on here. */
  private static final List<String> WITHOUT_EFFECT =
      List.of(
          "--plugin",
          "--logconf",
          "-l",
          "--http-threads",
          "--http-keep-alive",
          "--http-max-response-time-ms",
          "--http-max-bytes-in-flight-mb",
          "--http-max-in-flight-requests",
          "--verbose-http-errors");

  @Option(
      names = {"-d", "--data-dir"},
      description = "The folder of the socket and the wallets.")
  Path dataDir = WalletPaths.defaultFolder();

  @Option(names = "--config-dir", description = "The folder of the configuration file.")
  Path configDir = WalletPaths.defaultFolder();

  @Option(
      names = {"-c", "--config"},
      description = "The configuration file, in that folder.")
  Path config = Path.of("config.ini");

  @Option(names = "--wallet-dir", description = "The folder of the wallets, from the data folder.")
  Path walletDir = Path.of(".");

  @Option(names = "--unlock-timeout", description = "Seconds without use until the wallets lock.")
  long unlockTimeout = 900;

  @Option(names = "--unix-socket-path", description = "The socket, from the data folder; or ''.")
  String unixSocketPath = WalletPaths.SOCKET;

  @Option(
      names = "--http-server-address",
      description = "HOST:PORT to listen on too. Any user who can reach it can sign.")
  String httpServerAddress = "";

  @Option(names = "--http-validate-host", arity = "1", description = "Refuse unknown Host headers.")
  boolean validatesHost = true;

  @Option(names = "--http-alias", description = "Another Host to accept. May be repeated.")
  List<String> httpAliases = new ArrayList<>();

  @Option(names = "--max-body-size", description = "The most bytes in a request.")
  int maxBodySize = 2 << 20;

  @Option(names = "--access-control-allow-origin", description = "The web origin that may call.")
  String allowOrigin = "";

  @Option(names = "--access-control-allow-headers", description = "That header's value.")
  String allowHeaders = "";

  @Option(names = "--access-control-max-age", description = "That header's value.")
  String maxAge = "";

  @Option(
      names = "--access-control-allow-credentials",
      arity = "0..1",
      description = "Send that header.")
  boolean allowsCredentials;

  @Option(names = "--print-default-config", description = "Print a config.ini, and exit.")
  boolean printsDefaultConfig;

  @Option(
      names = {"-v", "--version"},
      description = "Print the version, and exit.")
  boolean printsVersion;

  @Option(names = "--full-version", description = "Print the whole version, and exit.")
  boolean printsFullVersion;

  @Option(
      names = {"-h", "--help"},
      description = "Print this help, and exit.")
  boolean printsHelp;

  /** Flags count before the file. */
  static KeosdOptions read(List<String> flags) throws IOException {
    KeosdOptions given = parse(flags);
    Path file = given.configDir.resolve(given.config);
    if (!Files.exists(file) && given.config.equals(new KeosdOptions().config)) {
      return given;
    }
    var all = new ArrayList<String>();
    for (String line : UnicodeText.decode(Files.readAllBytes(file)).lines().toList()) {
      String setting = line.replace('\u00a0', ' ').replaceFirst("#.*|^\\s*;.*", "").strip();
      if (!setting.isEmpty()) {
        all.add("--" + setting.replaceFirst("\\s*=\\s*", "="));
      }
    }
    all.addAll(flags);
    try {
      return parse(all);
    } catch (CommandLine.ParameterException mistake) {
      throw new CommandLine.ParameterException(
          mistake.getCommandLine(), file + ": " + mistake.getMessage(), mistake);
    }
  }

  private static KeosdOptions parse(List<String> arguments) {
    var options = new KeosdOptions();
    var line = new CommandLine(options);
    for (String name : WITHOUT_EFFECT) {
      line.getCommandSpec()
          .addOption(
              CommandLine.Model.OptionSpec.builder(name)
                  .type(String[].class)
                  .arity("0..*")
                  .hidden(true)
                  .build());
    }
    line.registerConverter(boolean.class, KeosdOptions::truthOf)
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false)
        .setTrimQuotes(true)
        .parseArgs(arguments.toArray(String[]::new));
    if (options.unlockTimeout <= 0) {
      throw new CommandLine.ParameterException(line, "--unlock-timeout must be above zero");
    }
    if (!options.httpServerAddress.isEmpty()
        && Endpoint.parse(options.httpServerAddress).isEmpty()) {
      throw new CommandLine.ParameterException(line, "--http-server-address must be HOST:PORT");
    }
    return options;
  }

  static String help() {
    return new CommandLine(new KeosdOptions()).getUsageMessage();
  }

  static String defaultConfig() {
    return """
    # The folder of the wallets, from the data folder.
    # wallet-dir = .

    # Seconds without use until the wallets lock.
    # unlock-timeout = 900

    # The socket, from the data folder.
    # unix-socket-path = keosd.sock

    # HOST:PORT to listen on too. Any user who can reach it can sign.
    # http-server-address =
    """;
  }

  private static boolean truthOf(String word) {
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "", "true", "1", "yes", "on" -> true;
      case "false", "0", "no", "off" -> false;
      default -> throw new CommandLine.TypeConversionException("it takes true or false");
    };
  }
}

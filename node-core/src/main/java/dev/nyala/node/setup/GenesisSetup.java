package dev.nyala.node.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.TextFiles;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.genesis.GenesisJson;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;

/** The genesis state that the command line gives. */
final class GenesisSetup {
  private GenesisSetup() {}

  static Optional<Genesis> of(Settings settings) {
    return settings
        .path(ChainOptions.GENESIS_JSON)
        .map(GenesisSetup::read)
        .map(
            genesis ->
                settings
                    .get(ChainOptions.GENESIS_TIMESTAMP)
                    .map(
                        time ->
                            new Genesis(
                                slotAtOrAfter(time),
                                genesis.initialKey(),
                                genesis.initialConfiguration()))
                    .orElse(genesis));
  }

  private static Genesis read(Path file) {
    try {
      Genesis genesis = GenesisJson.parse(UnicodeText.decode(TextFiles.read(file)).getBytes(UTF_8));
      genesis.initialConfiguration().validate();
      return genesis;
    } catch (ChainException error) {
      throw new ConfigException(
          file + " is no genesis file: " + error.detail() + ". Mend it, or download it again.");
    }
  }

  private static TimePoint slotAtOrAfter(String text) {
    try {
      long micros =
          (text.equals("now") ? TimePoint.of(InstantSource.system().instant()) : TimePoint.of(text))
              .micros();
      return new TimePoint(
          Math.ceilDiv(micros, BlockTimestamp.INTERVAL_MICROS) * BlockTimestamp.INTERVAL_MICROS);
    } catch (ChainException _) {
      throw new ConfigException(
          "genesis-timestamp expects now, or a time such as 2025-01-31T12:00:00.000.");
    }
  }
}

package dev.nyala.node.setup;

import dev.nyala.config.Settings;
import dev.nyala.config.options.VramOptions;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.statehistory.vram.VramSettings;
import java.util.Optional;
import java.util.Set;

/** Reads the options of the vRAM provider, which {@link OptionConflicts} has passed. */
public final class VramSetup {
  private VramSetup() {}

  public static Optional<VramSettings> of(Settings settings) {
    return settings
        .get(VramOptions.PROVIDER)
        .map(
            provider ->
                new VramSettings(
                    settings.inDataDir(VramOptions.DIR),
                    new PermissionLevel(provider, settings.get(VramOptions.PERMISSION)),
                    settings.get(VramOptions.KEY).orElseThrow(),
                    Set.copyOf(settings.get(VramOptions.CONTRACT))));
  }
}

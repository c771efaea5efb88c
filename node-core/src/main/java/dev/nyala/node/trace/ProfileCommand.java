package dev.nyala.node.trace;

import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** {@code nyala profile}. */
@Command(
    name = "profile",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    description = "Counts all that a development chain's contracts do from start to stop.")
public final class ProfileCommand {
  @Spec private @Nullable CommandSpec spec;

  @Command(description = "Begins to count. Contracts run more slowly meanwhile.")
  void start(@Mixin DevApi chain) {
    chain.connect().call("/v1/dev/start_profile");
    command().getOut().println("Counting. `nyala profile stop` shows the result.");
  }

  @Command(description = "Ends the counting, and shows the result.")
  void stop(@Mixin DevApi chain, @Mixin ProfileOutput output) {
    output.requireWritable();
    Json profile = chain.connect().call("/v1/dev/stop_profile");
    if (output.isJson()) {
      command().getOut().println(profile.toJson());
    }
    output.show(profile, command());
  }

  private CommandLine command() {
    return requireNonNull(spec).commandLine();
  }
}

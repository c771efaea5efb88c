package dev.nyala.node.doctor;

import dev.nyala.config.Settings;
import dev.nyala.node.doctor.Finding.Severity;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.tools.NodeFlags;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Runs each check, and prints a line for each finding. */
@Command(
    name = "doctor",
    mixinStandardHelpOptions = true,
    modelTransformer = NodeFlags.class,
    description =
        "Says what would hurt a node with these flags: open APIs, readable keys, too little memory"
            + " or disk, bad peers, a wrong clock. Its status is 1 if it finds a problem.")
public final class DoctorCommand implements Callable<Integer> {
  @Parameters(paramLabel = "NODE_OPTION", description = "The node's own flags.")
  private String @Nullable [] words;

  @Override
  public Integer call() {
    List<String> flags = NodeFlags.listOf(words);
    Settings settings = Settings.read(flags);
    NodeSetup setup = NodeSetup.of(settings);
    List<Finding> findings =
        Stream.of(
                settings.warnings().stream()
                    .map(text -> new Finding(Severity.WARNING, text))
                    .toList(),
                ExposureCheck.of(setup),
                KeyCheck.of(settings, flags),
                CapacityCheck.measure(settings).findings(),
                PeerCheck.probe(setup).findings())
            .flatMap(List::stream)
            .toList();
    for (Finding finding : findings) {
      System.out.printf(
          "%-8s %s%n", finding.severity().name().toLowerCase(Locale.ROOT), finding.text());
    }
    return findings.stream().anyMatch(finding -> finding.severity() == Severity.PROBLEM) ? 1 : 0;
  }
}

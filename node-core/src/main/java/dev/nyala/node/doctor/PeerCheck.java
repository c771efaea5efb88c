package dev.nyala.node.doctor;

import static dev.nyala.node.doctor.Finding.Severity.OK;
import static dev.nyala.node.doctor.Finding.Severity.PROBLEM;
import static dev.nyala.node.doctor.Finding.Severity.WARNING;

import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.PeerProbe;
import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.genesis.Genesis;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Gatherers;

/** Judges what the configured peers answered, and this machine's clock by theirs. */
record PeerCheck(Optional<Digest> chainId, Map<Endpoint, PeerProbe.Answer> answers) {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final int CONCURRENT_PROBES = 32;

  /** Half a slot. A producer that is further off sends its blocks too early or too late. */
  private static final Duration MAX_CLOCK_ERROR = Duration.ofMillis(250);

  static PeerCheck probe(NodeSetup setup) {
    Optional<Digest> chainId = chainOf(setup);
    var probe =
        new PeerProbe(
            chainId.orElse(Digest.ZERO), setup.net().ownKey(), InstantSource.system(), TIMEOUT);
    var answers = new LinkedHashMap<Endpoint, PeerProbe.Answer>();
    setup.net().peers().stream()
        .map(PeerAddress::endpoint)
        .distinct()
        .gather(
            Gatherers.mapConcurrent(CONCURRENT_PROBES, peer -> Map.entry(peer, probe.greet(peer))))
        .forEachOrdered(answer -> answers.put(answer.getKey(), answer.getValue()));
    return new PeerCheck(chainId, answers);
  }

  /** Empty if only the state knows it, which a running node holds locked. */
  private static Optional<Digest> chainOf(NodeSetup setup) {
    Folders folders = Folders.of(setup.settings());
    return setup
        .settings()
        .path(ChainOptions.SNAPSHOT)
        .map(PeerCheck::chainOfSnapshot)
        .or(() -> setup.genesis().map(Genesis::chainId))
        .or(
            () ->
                folders
                    .oldestBlockLog(setup.blockLog().orElseGet(LogLayout.Single::new))
                    .map(log -> LogHeader.of(log).chainId()))
        .or(
            () ->
                Files.exists(folders.database())
                    ? Optional.empty()
                    : Optional.of(Genesis.defaults().chainId()));
  }

  private static Digest chainOfSnapshot(Path file) {
    try (var input = SnapshotInput.open(file)) {
      return SnapshotReader.describe(input).chainId();
    }
  }

  List<Finding> findings() {
    var findings = new ArrayList<Finding>();
    answers.forEach((peer, answer) -> findings.add(findingOf(peer, answer)));
    if (answers.isEmpty()) {
      findings.add(
          WARNING.of("No p2p-peer-address is set, so only peers that dial in bring blocks."));
    } else if (answers.values().stream().allMatch(PeerProbe.Failed.class::isInstance)) {
      findings.add(PROBLEM.of("No peer answers. Check p2p-peer-address and the firewall."));
    }
    findings.add(clockFinding());
    return findings;
  }

  private Finding findingOf(Endpoint peer, PeerProbe.Answer answer) {
    return switch (answer) {
      case PeerProbe.Greeted greeted ->
          OK.of("%s is on this chain, at block %d.", peer, greeted.headBlockNum());
      case PeerProbe.Failed(String cause) -> WARNING.of("%s does not answer: %s.", peer, cause);
      case PeerProbe.Refused(var reason) when reason != Message.Reason.WRONG_CHAIN ->
          PROBLEM.of(
              "%s refuses this node, for the reason '%s'. Ask its operator, or remove it.",
              peer, reason.name().toLowerCase(Locale.ROOT));
      case PeerProbe.Refused _ ->
          chainId
              .map(
                  own ->
                      PROBLEM.of(
                          "%s is on another chain than %s. Remove it, or check the genesis file or snapshot.",
                          peer, own))
              .orElseGet(
                  () ->
                      WARNING.of(
                          "%s answers. To have its chain compared with that of a node with no block log, add --genesis-json.",
                          peer));
    };
  }

  /** The median, so that one peer with a wrong clock does not decide. */
  private Finding clockFinding() {
    List<PeerProbe.Greeted> greeted =
        answers.values().stream()
            .filter(PeerProbe.Greeted.class::isInstance)
            .map(PeerProbe.Greeted.class::cast)
            .sorted(Comparator.comparing(PeerProbe.Greeted::clockLead))
            .toList();
    if (greeted.isEmpty()) {
      return WARNING.of("The clock was not checked, since no peer told the time.");
    }
    // Of two in the middle, the one that agrees better.
    PeerProbe.Greeted lower = greeted.get((greeted.size() - 1) / 2);
    PeerProbe.Greeted upper = greeted.get(greeted.size() / 2);
    PeerProbe.Greeted middle =
        lower.clockLead().abs().compareTo(upper.clockLead().abs()) < 0 ? lower : upper;
    Duration error = middle.clockLead().abs();
    if (error.minus(middle.roundTrip().dividedBy(2)).compareTo(MAX_CLOCK_ERROR) <= 0) {
      return OK.of("The clock agrees with the peers'.");
    }
    return PROBLEM.of(
        "The clock is %d ms %s the peers'. Keep it with NTP, as chrony does.",
        error.toMillis(), middle.clockLead().isNegative() ? "ahead of" : "behind");
  }
}

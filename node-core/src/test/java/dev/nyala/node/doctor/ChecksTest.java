package dev.nyala.node.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.config.Settings;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.p2p.PeerProbe;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChecksTest {
  private static final long MIB = 1 << 20;
  private static final String SECRET = "5JjYK3GQUXMj1zCdiMUq5h3WxmhvxnZYJxCqmSpDE6k4fS6JUQx";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          producer_api | --http-server-address 0.0.0.0:1 | PROBLEM | producer_ro, producer_rw, snapshot
          net_api | --http-server-address 0.0.0.0:1 | PROBLEM | net_ro, net_rw
          chain_api | --http-server-address 0.0.0.0:1 | OK | No route
          producer_api | --http-server-address 127.0.0.1:1 | OK | No route
          producer_api | --access-control-allow-origin * | PROBLEM | Any web page
          chain_api | --access-control-allow-origin * | OK | No route
          """)
  void onlyARouteThatSteersIsExposed(
      String plugin, String flags, Finding.Severity severity, String words) {
    Settings settings = settings(("--plugin eosio::" + plugin + "_plugin " + flags).split(" ", -1));
    assertOne(ExposureCheck.of(NodeSetup.of(settings)), severity, words);
  }

  @ParameterizedTest
  @CsvSource({
    "rwxr-xr-x, rw-r--r--, PROBLEM",
    "rwxr-xr-x, rw-r-----, OK",
    "rwx------, rw-r--r--, OK"
  })
  void aKeyIsReadableOnlyIfEveryFolderAboveItIsOpen(
      String folderMode, String fileMode, Finding.Severity severity) throws IOException {
    Path file = Files.writeString(folder.resolve("config.ini"), "# the old key: " + SECRET);
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString(folderMode));
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(fileMode));
    assertOne(KeyCheck.of(settings(), List.of()), severity, "key");
  }

  @Test
  void aKeyInAFlagIsAProblemThatDoesNotRepeatIt() {
    List<Finding> findings = KeyCheck.of(settings(), List.of("PUB=KEY:" + SECRET));
    assertOne(findings, Finding.Severity.PROBLEM, "command line");
    assertThat(findings.toString()).doesNotContain(SECRET);
    assertOne(KeyCheck.of(settings(), List.of(DevelopmentKeys.SYSTEM)), Finding.Severity.OK, "key");
  }

  @Test
  void aProducerWithNoKeyOfItsOwnIsWarned() {
    assertOne(
        KeyCheck.of(settings("-p", "eosio"), List.of()),
        Finding.Severity.WARNING,
        "everyone knows");
  }

  @ParameterizedTest
  @CsvSource({
    "256, 8192, 100, PROBLEM, -Xmx512m",
    "512, 8192, 100, OK, 100 MiB",
    "512, 8192, 5000, PROBLEM, -Xmx1024m",
    "9000, 8192, 100, PROBLEM, Lower -Xmx",
    "7168, 8192, 200000, WARNING, several reads"
  })
  void theHeapSuitsTheStateAndTheMemory(
      long heap, long memory, long state, Finding.Severity severity, String words) {
    var check = new CapacityCheck(heap * MIB, memory * MIB, state * MIB, 0, List.of());
    assertOne(check.findings(), severity, words);
  }

  @ParameterizedTest
  @CsvSource({
    "ext4, 1000, 0, OK, 900 MiB to spare",
    "ext4, 250, 0, WARNING, writing a snapshot",
    "ext4, 90, 0, PROBLEM, lacks 10 MiB",
    "ext4, 1000, 950, PROBLEM, lacks 50 MiB",
    "nfs4, 1000, 0, PROBLEM, local disk"
  })
  void theDiskHasRoomBeyondItsReserve(
      String type, long free, long toLoad, Finding.Severity severity, String words) {
    var disk = new CapacityCheck.Disk(folder, type, free * MIB, 100 * MIB, true);
    var check = new CapacityCheck(1024 * MIB, 8192 * MIB, 200 * MIB, toLoad * MIB, List.of(disk));
    assertOne(check.findings().subList(1, 2), severity, words);
  }

  @ParameterizedTest
  @CsvSource({
    "2000, 10, PROBLEM, 2000 ms behind",
    "-2000 -2100 5, 10, PROBLEM, 2000 ms ahead",
    "3 60000, 10, OK, agrees",
    "-3 5 60000, 10, OK, agrees",
    "400, 600, OK, agrees"
  })
  void theClockIsJudgedByMostPeers(
      String leads, long roundTrip, Finding.Severity severity, String words) {
    var answers = new LinkedHashMap<Endpoint, PeerProbe.Answer>();
    for (String lead : leads.split(" ", -1)) {
      answers.put(
          new Endpoint("127.0.0.1", answers.size()),
          new PeerProbe.Greeted(
              1, Duration.ofMillis(Long.parseLong(lead)), Duration.ofMillis(roundTrip)));
    }
    assertOne(
        List.of(new PeerCheck(Optional.of(Digest.ZERO), answers).findings().getLast()),
        severity,
        words);
  }

  private Settings settings(String... flags) {
    return Settings.read(
        Stream.concat(Stream.of("--config-dir", folder.toString()), Stream.of(flags)).toList());
  }

  private static void assertOne(List<Finding> findings, Finding.Severity severity, String words) {
    assertThat(findings).hasSize(1);
    assertThat(findings.getFirst().severity()).as(findings.toString()).isEqualTo(severity);
    assertThat(findings.getFirst().text()).contains(words);
  }
}

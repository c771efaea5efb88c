package dev.nyala.chain.consensus.finality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProposerPolicy;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProposerPoliciesTest {
  private static ProducerAuthoritySchedule schedule(long version, String... names) {
    return new ProducerAuthoritySchedule(
        version,
        Stream.of(names)
            .map(
                name ->
                    new ProducerAuthority(Name.of(name), new BlockSigningAuthority(1, List.of())))
            .toList());
  }

  /** A policy that is known by the slot in which it was proposed. */
  private static Optional<ProposerPolicy> proposedIn(Integer slot) {
    return Optional.ofNullable(slot)
        .map(at -> new ProposerPolicy(new BlockTimestamp(at), schedule(at)));
  }

  private static ProposerPolicies policies(int active, Integer pending, Integer proposed) {
    return new ProposerPolicies(
        proposedIn(active).orElseThrow(), proposedIn(proposed), proposedIn(pending));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # rule | pending | proposed | parent | final | child | then active | pending | proposed
          nothing moves within a round              |    | 25 | 26 | 25 | 35 |  0 |    | 25
          the next round makes a proposal pending   |    | 25 | 35 |  1 | 36 |  0 | 25 |
          a final pending policy becomes active     | 13 | 25 | 35 | 13 | 36 | 13 | 25 |
          with no proposal behind it too            | 13 |    | 35 | 13 | 36 | 13 |    |
          one that is not final holds both back     | 13 | 25 | 35 | 12 | 36 |  0 | 13 | 25
          an old final proposal overtakes it        |  5 | 11 | 35 | 11 | 36 | 11 |    |
          one from the round before the last waits  |  5 | 12 | 35 | 12 | 36 |  5 | 12 |
          so does an old one that is not final      |  5 | 11 | 35 | 10 | 36 |  5 | 11 |
          with nothing proposed the policy stays    |    |    | 35 | 30 | 36 |  0 |    |
          """)
  void policiesMoveOnlyAtTheStartOfARound(
      String rule,
      Integer pending,
      Integer proposed,
      int parent,
      int lastFinal,
      int child,
      int thenActive,
      Integer thenPending,
      Integer thenProposed) {
    assertThat(
            policies(0, pending, proposed)
                .promote(
                    new BlockTimestamp(parent),
                    new BlockTimestamp(lastFinal),
                    new BlockTimestamp(child)))
        .as(rule)
        .isEqualTo(policies(thenActive, thenPending, thenProposed));
  }

  @Test
  void aProposalReplacesTheOneBeforeItAndIsTheLatest() {
    assertThat(ProposerPolicies.of(schedule(0))).isEqualTo(policies(0, null, null));
    ProposerPolicies next = policies(0, 5, 13).propose(proposedIn(14).orElseThrow());
    assertThat(next).isEqualTo(policies(0, 5, 14));
    assertThat(next.latest()).isEqualTo(proposedIn(14).orElseThrow());
    assertThat(policies(0, 5, null).latest()).isEqualTo(proposedIn(5).orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({"0, a", "11, a", "12, b", "35, c", "36, a"})
  void producersTakeTwelveSlotsEachInTurn(int slot, String producer) {
    assertThat(
            Rounds.producerAt(schedule(1, "a", "b", "c"), new BlockTimestamp(slot)).producerName())
        .isEqualTo(Name.of(producer));
  }

  @Test
  void anEmptyScheduleHasNoProducer() {
    assertThatThrownBy(() -> Rounds.producerAt(schedule(1), BlockTimestamp.ZERO))
        .hasMessageContaining("no producers");
  }
}

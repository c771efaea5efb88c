package dev.nyala.failover.group;

import dev.nyala.protocol.BlockTimestamp;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** What this member has lately heard of each member, itself included. */
final class Roster {
  /** A member that is silent or unable to sign for 600 ms is replaced. */
  private static final int PATIENCE_TICKS = 12;

  /** A standby is often one block behind, and two in a burst. */
  private static final int MAX_BLOCKS_BEHIND = 3;

  private static final Duration MAX_CLOCK_ERROR = Duration.ofSeconds(2);

  /** A full block is signed up to a round, 6 s, before its slot. */
  private static final Duration MAX_SLOT_LEAD = Duration.ofSeconds(10);

  private record Heard(Presence presence, long tick) {}

  private final String self;
  private final SortedMap<String, Heard> heard = new TreeMap<>();
  private final Map<String, Long> lastAbleToSign = new HashMap<>();
  private long ticks;

  Roster(String self) {
    this.self = self;
  }

  void tick() {
    ticks++;
    heard.values().removeIf(last -> ticks - last.tick() > PATIENCE_TICKS);
  }

  void note(String member, Presence presence) {
    heard.put(member, new Heard(presence, ticks));
    if (presence.standing().maySign()) {
      lastAbleToSign.put(member, ticks);
    }
  }

  /** Empty if the member is silent. */
  Optional<Presence> of(String member) {
    return Optional.ofNullable(heard.get(member)).map(Heard::presence);
  }

  List<String> othersHeard() {
    return heard.keySet().stream().filter(member -> !member.equals(self)).toList();
  }

  boolean isGone(String member) {
    return ticks - lastAbleToSign.getOrDefault(member, 0L) > PATIENCE_TICKS;
  }

  /** The member of this standing that has the highest head, other than the signer. */
  Optional<String> successor(String signer, Standing standing) {
    return heard.entrySet().stream()
        .filter(
            each ->
                !each.getKey().equals(signer) && each.getValue().presence().standing() == standing)
        .max(Comparator.comparingLong(each -> each.getValue().presence().headNum()))
        .map(Map.Entry::getKey);
  }

  /** The one to appoint when the signer must go, even if nobody is ready. */
  Optional<String> anySuccessor(String signer) {
    return successor(signer, Standing.READY).or(() -> successor(signer, Standing.UNFIT));
  }

  /** What the others show to be wrong with a node that has this head and this clock. */
  Optional<String> faultOf(long headNum, long clockMillis) {
    List<Presence> others = others();
    if (others.stream().anyMatch(other -> other.headNum() > headNum + MAX_BLOCKS_BEHIND)) {
      return Optional.of("its head is behind another member's");
    }
    boolean isClockOff =
        !others.isEmpty()
            && others.stream()
                .allMatch(
                    other ->
                        Math.abs(other.clockMillis() - clockMillis) > MAX_CLOCK_ERROR.toMillis());
    return isClockOff ? Optional.of("its clock differs from the other members'") : Optional.empty();
  }

  /** A block for a slot far ahead would keep the whole group from producing until then. */
  boolean isFarAhead(BlockTimestamp slot) {
    long earliest = slot.toInstant().minus(MAX_SLOT_LEAD).toEpochMilli();
    return others().stream().allMatch(other -> other.clockMillis() < earliest);
  }

  private List<Presence> others() {
    return othersHeard().stream().flatMap(member -> of(member).stream()).toList();
  }
}

package dev.nyala.failover.group;

import static java.util.Objects.requireNonNull;

import dev.nyala.failover.link.GroupSettings;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Changes the signer. One that can still act steps down by itself, between two blocks, so that no
 * slot is missed. One that is gone is replaced by the log's leader, which alone judges that: two
 * members that cannot hear each other would take the role back and forth.
 */
final class Succession {
  /** For a block to be finished and an appointment to be stored, with an election in between. */
  private static final int STEP_DOWN_TICKS = 60;

  /** This signer starts no more blocks, and appoints its successor once the last one is out. */
  private static final class StepDown {
    final Change.Appoint appointment;
    final CompletableFuture<String> done = new CompletableFuture<>();
    int ticksLeft = STEP_DOWN_TICKS;

    StepDown(Change.Appoint appointment) {
      this.appointment = appointment;
    }
  }

  private final GroupSettings settings;
  private final Replica replica;
  private final Roster roster;
  private CompletableFuture<Boolean> lastRequest = CompletableFuture.completedFuture(true);
  private @Nullable StepDown stepDown;

  Succession(GroupSettings settings, Replica replica, Roster roster) {
    this.settings = settings;
    this.replica = replica;
    this.roster = roster;
  }

  /** The member that this one is handing over to. */
  Optional<String> heir() {
    return Optional.ofNullable(stepDown).map(current -> current.appointment.member());
  }

  /** The members whose own records are not in yet. Any of them may know of the latest vote. */
  List<String> neverJoined() {
    Set<String> joined = replica.record().joined();
    return settings.members().keySet().stream().filter(name -> !joined.contains(name)).toList();
  }

  boolean isLeader() {
    return replica.log().leader().filter(it -> it.name().equals(settings.self())).isPresent();
  }

  void tick(Standing own) {
    String signer = replica.record().signer();
    if (stepDown != null) {
      followUp(stepDown);
    } else if (signer.equals(settings.self()) && own == Standing.UNFIT) {
      roster.successor(signer, Standing.READY).ifPresent(this::stepDownFor);
    } else if (signer.equals(settings.self()) && own == Standing.LEAVING) {
      roster.anySuccessor(signer).ifPresent(this::stepDownFor);
    } else if (roster.isGone(signer) && isLeader() && neverJoined().isEmpty()) {
      roster
          .anySuccessor(signer)
          .ifPresent(member -> request(new Change.Appoint(replica.record().epoch(), member)));
    }
  }

  /** The node has finished its last block since {@link #heir} was set, or is stuck. */
  void onIdle() {
    if (stepDown != null) {
      request(stepDown.appointment);
    }
  }

  /** Completes with the new signer. Throws a {@link ChainException} if it cannot begin. */
  CompletableFuture<String> handOver(Optional<String> wanted) {
    String signer = replica.record().signer();
    if (!signer.equals(settings.self())) {
      throw ErrorCode.PRODUCER.because(
          signer.isEmpty() ? "the group has no signer yet" : "ask the signer, which is " + signer);
    }
    if (stepDown != null) {
      throw ErrorCode.PRODUCER.because("a hand-over is under way already");
    }
    String heir =
        wanted
            .or(() -> roster.successor(signer, Standing.READY))
            .orElseThrow(
                () ->
                    ErrorCode.PRODUCER.because(
                        "no other member is ready to sign; /v1/failover/status says why"));
    if (!settings.others().contains(heir)) {
      throw ErrorCode.PRODUCER.because("name one of the other members: " + settings.others());
    }
    if (roster.of(heir).filter(it -> it.standing() == Standing.READY).isEmpty()) {
      throw ErrorCode.PRODUCER.because(
          heir
              + " is not ready to sign: "
              + roster.of(heir).map(Presence::reason).orElse("it is silent"));
    }
    stepDownFor(heir);
    return requireNonNull(stepDown).done;
  }

  private void stepDownFor(String heir) {
    stepDown = new StepDown(new Change.Appoint(replica.record().epoch(), heir));
  }

  private void followUp(StepDown current) {
    if (replica.record().epoch() != current.appointment.epoch()) {
      stepDown = null;
      current.done.complete(replica.record().signer());
    } else if (--current.ticksLeft == 0) {
      stepDown = null;
      current.done.completeExceptionally(
          ErrorCode.PRODUCER.because("no majority confirmed the hand-over in time"));
    }
  }

  private void request(Change.Appoint appointment) {
    if (lastRequest.isDone()) {
      lastRequest = replica.request(appointment);
    }
  }
}

package dev.nyala.failover.group;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.failover.link.GroupSettings;
import dev.nyala.failover.link.Links;
import dev.nyala.failover.link.MessageKind;
import dev.nyala.failover.log.GroupHost;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's membership of a fail-over group. Any thread may call it; it works on its own loop.
 */
public final class Group {
  private static final Logger LOG = LoggerFactory.getLogger("failover");
  private static final int PRESENCE_TICKS = 2;

  /** A node whose chain has not answered for a second is unfit. */
  private static final int STUCK_TICKS = 20;

  /** A stop waits three seconds at most for the other members to take over. */
  private static final int LEAVE_TICKS = 60;

  private final GroupSettings settings;
  private final GroupHost host;
  private final Links links;
  private final Replica replica;
  private final Roster roster;
  private final Succession succession;
  private final VoteQueue votes;
  private final CompletableFuture<Void> left = new CompletableFuture<>();
  private @Nullable LocalNode node;
  private LocalNode.Condition condition =
      new LocalNode.Condition(Optional.of("it is starting"), 0, false);
  private long ticks;
  private long conditionAskedAt = -1;
  private long leavingSince = -1;

  /** Once true, the replica is as new as this start, and covers the node's own records. */
  private boolean hasJoined;

  private volatile GroupStatus status;

  public Group(GroupSettings settings, GroupHost host) {
    this.settings = settings;
    this.host = host;
    var events = new Events();
    links = new Links(settings, settings.groupId(host.chainId()), host.transport(), events);
    replica = new Replica(settings, host, links, events);
    roster = new Roster(settings.self());
    succession = new Succession(settings, replica, roster);
    votes = new VoteQueue(replica, host);
    status = describe();
  }

  /** Reads the log, opens the address and joins. Not to be called on the group's loop. */
  public void start(LocalNode local) {
    node = local;
    Change.Join ownRecords = local.ownRecords();
    replica.log().start();
    host.loop()
        .execute(
            () -> {
              join(ownRecords);
              tick();
            });
    links.listen();
  }

  public GroupStatus status() {
    return status;
  }

  /** This member's copy, which may lag. The group refuses what is decided by an outdated one. */
  public SigningRecord record() {
    return replica.record();
  }

  /**
   * Completes with true once a majority has stored the block, which may then be published. After
   * false it must not be; if it is stored after all, it comes back by {@link LocalNode#onBlock}.
   */
  public CompletableFuture<Boolean> approve(Change.Block block) {
    return host.loop()
        .compose(
            () -> {
              if (!roster.othersHeard().isEmpty()
                  && roster.isFarAhead(block.position().timestamp())) {
                LOG.error("This machine's clock is far ahead of the other members'. Correct it.");
                return CompletableFuture.completedFuture(false);
              }
              return replica.request(block);
            });
  }

  /** Completes with the votes that a majority has recorded, which may then be signed. */
  public CompletableFuture<Map<BlsPublicKey, VoteStrength>> vote(Ballot ballot) {
    return host.loop().compose(() -> votes.add(ballot));
  }

  /** Passes the signer's role on, between two blocks, and completes with the new signer. */
  public CompletableFuture<String> handOver(Optional<String> to) {
    return host.loop().compose(() -> succession.handOver(to));
  }

  /** Passes this member's roles on. Completes once its stop will cost the group nothing more. */
  public CompletableFuture<Void> leave() {
    return host.loop()
        .compose(
            () -> {
              leavingSince = ticks;
              return left;
            });
  }

  private void join(Change.Join ownRecords) {
    host.watch(
        replica
            .request(ownRecords)
            .thenAccept(
                isAccepted -> {
                  if (isAccepted) {
                    hasJoined = true;
                    requireNonNull(node).onSafetyChanged();
                  } else {
                    join(ownRecords);
                  }
                }));
  }

  private void tick() {
    var _ = host.loop().schedule(Links.TICK, this::tick);
    ticks++;
    links.tick();
    roster.tick();
    replica.tick();
    Presence own = presence();
    roster.note(settings.self(), own);
    if (ticks % PRESENCE_TICKS == 0) {
      settings
          .others()
          .forEach(member -> links.send(member, MessageKind.PRESENCE.begin().write(own)));
    }
    succession.tick(own.standing());
    publishStatus();
    askCondition();
    if (leavingSince >= 0 && (ticks - leavingSince > LEAVE_TICKS || passRolesOn())) {
      left.complete(null);
    }
  }

  /** Comes after the status is published, so that a node that answers has seen any objection. */
  private void askCondition() {
    boolean isSteppingDown = succession.heir().isPresent();
    if (conditionAskedAt >= 0) {
      if (isSteppingDown && isStuck()) {
        succession.onIdle();
      }
      return;
    }
    conditionAskedAt = ticks;
    host.watch(
        requireNonNull(node)
            .condition()
            .thenAcceptAsync(
                answer -> {
                  conditionAskedAt = -1;
                  condition = answer;
                  if (isSteppingDown && !answer.isProducing()) {
                    succession.onIdle();
                  }
                },
                host.loop()));
  }

  private boolean isStuck() {
    return conditionAskedAt >= 0 && ticks - conditionAskedAt > STUCK_TICKS;
  }

  /** Returns whether nothing is left to pass on, or nobody to take it. */
  private boolean passRolesOn() {
    List<String> others = roster.othersHeard();
    String signer = replica.record().signer();
    if (others.isEmpty()) {
      return true;
    }
    if (succession.heir().isPresent()) {
      return false;
    }
    if (succession.isLeader()) {
      replica.log().passLeadershipTo(others.contains(signer) ? signer : others.getFirst());
      return false;
    }
    return replica.log().leader().isPresent() || !hasJoined;
  }

  private Presence presence() {
    long clock = host.loop().millis();
    long head = condition.headNum();
    if (!requireNonNull(node).holdsKeys()) {
      return new Presence(Standing.WITNESS, "it holds no keys", head, clock);
    }
    if (unavailability().isPresent()) {
      return new Presence(Standing.UNAVAILABLE, "it is not in step with a majority", head, clock);
    }
    if (leavingSince >= 0) {
      return new Presence(Standing.LEAVING, "it is stopping", head, clock);
    }
    Optional<String> fault =
        isStuck()
            ? Optional.of("its chain thread is stuck")
            : condition.hindrance().or(() -> roster.faultOf(head, clock));
    return new Presence(
        fault.isEmpty() ? Standing.READY : Standing.UNFIT, fault.orElse(""), head, clock);
  }

  private Optional<String> unavailability() {
    Optional<String> hindrance = replica.log().hindrance();
    if (hindrance.isPresent()) {
      return hindrance;
    }
    if (replica.log().leader().isEmpty()) {
      return Optional.of(
          roster.othersHeard().isEmpty()
              ? "the fail-over group has no majority: this member hears no other"
              : "the fail-over group is electing a leader");
    }
    return hasJoined ? Optional.empty() : Optional.of("this member is catching up with its group");
  }

  private Optional<String> objection() {
    String signer = replica.record().signer();
    if (signer.isEmpty()) {
      List<String> awaited = succession.neverJoined();
      return Optional.of(
          awaited.isEmpty()
              ? "the fail-over group has no signer yet"
              : "the fail-over group waits for " + String.join(", ", awaited) + " to join");
    }
    return signer.equals(settings.self())
        ? succession.heir().map(heir -> "this member is handing over to " + heir)
        : Optional.of("the fail-over group's signer is " + signer);
  }

  private GroupStatus describe() {
    var members = new TreeMap<String, Presence>();
    for (String name : settings.members().keySet()) {
      members.put(
          name,
          roster
              .of(name)
              .orElseGet(() -> new Presence(Standing.SILENT, "it " + links.problemOf(name), 0, 0)));
    }
    SigningRecord record = replica.record();
    return new GroupStatus(
        settings.self(),
        record.signer(),
        record.epoch(),
        replica.log().leader().isPresent(),
        unavailability().or(this::objection),
        members);
  }

  private void publishStatus() {
    GroupStatus before = status;
    status = describe();
    Optional<String> objection = status.objection();
    if (objection.equals(before.objection())) {
      return;
    }
    if (objection.isEmpty()) {
      LOG.info("This member, {}, is the signer", settings.self());
      requireNonNull(node).onMaySign();
    } else if (before.hasMajority() && !status.hasMajority()) {
      LOG.warn("Signing nothing, because {}", objection.get());
    } else {
      LOG.info("Signing nothing, because {}", objection.get());
    }
  }

  private final class Events implements Links.Listener, Replica.Listener {
    @Override
    public void onLinked(String member) {
      replica.onLinked(member);
    }

    @Override
    public void onMessage(String member, MessageKind kind, ByteReader body) {
      if (kind == MessageKind.PRESENCE) {
        roster.note(member, Presence.read(body));
      } else {
        replica.log().onMessage(member, kind, body);
      }
    }

    @Override
    public void onChanged(SigningRecord before) {
      if (hasJoined && !before.safety().equals(record().safety())) {
        requireNonNull(node).onSafetyChanged();
      }
      if (before.epoch() != record().epoch()) {
        publishStatus();
      }
    }

    @Override
    public void onBlock(Bytes packed) {
      requireNonNull(node).onBlock(packed);
    }
  }
}

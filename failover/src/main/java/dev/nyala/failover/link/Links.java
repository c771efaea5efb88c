package dev.nyala.failover.link;

import dev.nyala.p2p.wire.Transport;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one {@link Link} to each other member: of two, the one whose name sorts first dials. A
 * message to a member that has no link is dropped.
 */
public final class Links {
  /** The owner calls {@link #tick} at this pace. A group counts time in ticks, not by the clock. */
  public static final Duration TICK = Duration.ofMillis(50);

  /** Hears from authenticated members. */
  public interface Listener {
    /** What was sent to this member before may have been lost. */
    void onLinked(String member);

    void onMessage(String member, MessageKind kind, ByteReader body);
  }

  private static final Logger LOG = LoggerFactory.getLogger("failover");
  private static final int REDIAL_TICKS = 5;

  /** TCP would take minutes to notice a dead machine, and long to notice a healed network. */
  private static final int SILENCE_TICKS = 60;

  /** Beyond this, the oldest connection that has not authenticated is closed. */
  private static final int MAX_STRANGERS = 16;

  private static final MessageKind[] KINDS = MessageKind.values();

  private final GroupSettings settings;
  private final Digest groupId;
  private final Transport transport;
  private final Listener listener;
  private final Link.Owner events = new Events();
  private final Map<String, Link> links = new TreeMap<>();
  private final Deque<Link> strangers = new ArrayDeque<>();
  private final Set<String> dialling = new HashSet<>();

  /** What has gone wrong with each member since it was last linked, the latest last. */
  private final Map<String, LinkedHashSet<String>> problems = new HashMap<>();

  private long ticks;

  public Links(GroupSettings settings, Digest groupId, Transport transport, Listener listener) {
    this.settings = settings;
    this.groupId = groupId;
    this.transport = transport;
    this.listener = listener;
  }

  /** Returns once the address is open. Not to be called on the loop. */
  public void listen() {
    try {
      transport.listen(settings.listen(), wire -> open(wire, ""));
    } catch (ChainException _) {
      throw ErrorCode.PLUGIN_CONFIG.because(
          "Fail-over cannot listen on "
              + settings.listen()
              + ". Free that address, or set failover-listen-endpoint to one of this machine.");
    }
  }

  public void tick() {
    var all = new ArrayList<>(strangers);
    all.addAll(links.values());
    for (Link link : all) {
      if (link.tick() > SILENCE_TICKS) {
        link.end("has fallen silent");
      }
    }
    if (ticks++ % REDIAL_TICKS == 0) {
      settings.members().forEach(this::dialIfDue);
    }
  }

  private void dialIfDue(String member, Endpoint address) {
    if (member.compareTo(settings.self()) > 0
        && !links.containsKey(member)
        && dialling.add(member)) {
      transport.dial(
          address,
          wire -> open(wire, member),
          cause -> {
            dialling.remove(member);
            note(member, "cannot be reached at " + address + " (" + cause + ")");
          });
    }
  }

  private Link open(Wire wire, String dialled) {
    var link = new Link(settings, groupId, wire, dialled, events);
    strangers.add(link);
    if (strangers.size() > MAX_STRANGERS) {
      strangers.element().end("did not authenticate in time");
    }
    return link;
  }

  public void send(String member, ByteWriter message) {
    Link link = links.get(member);
    if (link != null) {
      link.send(message.toBytes());
    }
  }

  /** Whether the member is linked, and little is queued for it. */
  public boolean hasRoom(String member) {
    Link link = links.get(member);
    return link != null && link.hasRoom();
  }

  /** Completes a sentence about a member that is not being heard. */
  public String problemOf(String member) {
    if (links.containsKey(member)) {
      return "has fallen silent";
    }
    return problems.containsKey(member) ? problems.get(member).getLast() : "has not connected yet";
  }

  private void note(String member, String problem) {
    LinkedHashSet<String> known = problems.computeIfAbsent(member, _ -> new LinkedHashSet<>());
    if (!known.contains(problem)) {
      LOG.warn("Member {} {}", member, problem);
    }
    known.addLast(problem);
  }

  private final class Events implements Link.Owner {
    @Override
    public void onAuthenticated(Link link) {
      strangers.remove(link);
      Link replaced = links.put(link.member(), link);
      if (replaced != null) {
        replaced.end("has connected again");
      }
      problems.remove(link.member());
      LOG.info("Member {} is connected", link.member());
      listener.onLinked(link.member());
    }

    @Override
    public void onMessage(Link link, Bytes message) {
      var in = new ByteReader(message);
      listener.onMessage(link.member(), KINDS[in.readUint8()], in);
    }

    @Override
    public void onEnded(Link link, String problem) {
      strangers.remove(link);
      links.remove(link.member(), link);
      dialling.remove(link.member());
      if (!link.member().isEmpty() && !links.containsKey(link.member())) {
        note(link.member(), problem);
      }
    }
  }
}

package dev.nyala.chain.execution.policy;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Set;

/**
 * A producer's white and black lists. A whitelist that is not empty overrides its blacklist.
 *
 * @param senderBypass contracts whose deferred transactions are exempt from the lists
 */
public record AccessLists(
    Set<Name> actorWhitelist,
    Set<Name> actorBlacklist,
    Set<Name> contractWhitelist,
    Set<Name> contractBlacklist,
    Set<ActionName> actionBlacklist,
    Set<PublicKey> keyBlacklist,
    Set<Name> senderBypass) {

  /** Lists that refuse nothing. */
  public static final AccessLists EMPTY =
      new AccessLists(Set.of(), Set.of(), Set.of(), Set.of(), Set.of(), Set.of(), Set.of());

  /** One action of one contract. */
  public record ActionName(Name contract, Name action) implements Comparable<ActionName> {
    @Override
    public int compareTo(ActionName other) {
      int byContract = contract.compareTo(other.contract);
      return byContract != 0 ? byContract : action.compareTo(other.action);
    }
  }

  public AccessLists {
    actorWhitelist = Set.copyOf(actorWhitelist);
    actorBlacklist = Set.copyOf(actorBlacklist);
    contractWhitelist = Set.copyOf(contractWhitelist);
    contractBlacklist = Set.copyOf(contractBlacklist);
    actionBlacklist = Set.copyOf(actionBlacklist);
    keyBlacklist = Set.copyOf(keyBlacklist);
    senderBypass = Set.copyOf(senderBypass);
  }

  void checkActors(List<Action> actions) {
    if (actorWhitelist.isEmpty() && actorBlacklist.isEmpty()) {
      return;
    }
    for (Action action : actions) {
      for (PermissionLevel level : action.authorization()) {
        checkActor(level.actor());
      }
    }
  }

  private void checkActor(Name actor) {
    if (actorWhitelist.isEmpty()) {
      if (actorBlacklist.contains(actor)) {
        throw ErrorCode.ACTOR_BLACKLIST.because("this node's actor-blacklist holds " + actor);
      }
    } else if (!actorWhitelist.contains(actor)) {
      throw ErrorCode.ACTOR_WHITELIST.because("this node's actor-whitelist lacks " + actor);
    }
  }

  void checkCall(Name receiver, Action action) {
    if (contractWhitelist.isEmpty()) {
      if (contractBlacklist.contains(receiver)) {
        throw ErrorCode.CONTRACT_BLACKLIST.because(
            "this node's contract-blacklist holds " + receiver);
      }
    } else if (!contractWhitelist.contains(receiver)) {
      throw ErrorCode.CONTRACT_WHITELIST.because(
          "this node's contract-whitelist lacks " + receiver);
    }
    if (!actionBlacklist.isEmpty()
        && actionBlacklist.contains(new ActionName(action.account(), action.name()))) {
      throw ErrorCode.ACTION_BLACKLIST.because(
          "this node's action-blacklist holds " + action.account() + "::" + action.name());
    }
  }

  void checkKey(PublicKey key) {
    if (keyBlacklist.contains(key)) {
      throw ErrorCode.KEY_BLACKLIST.because("this node's key-blacklist holds " + key);
    }
  }
}

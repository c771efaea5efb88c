package dev.nyala.node.setup;

import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.policy.AccessLists;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.config.Settings;
import dev.nyala.config.options.FailoverOptions;
import dev.nyala.config.options.KeySpec;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.failover.link.GroupSettings;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** What the options say about producing, voting and taking transactions. */
public record ProductionSetup(
    ProducerSettings producer,
    RuntimeOptions options,
    PoolSettings pool,
    List<BlsPrivateKey> finalizerKeys,
    List<TokenSigner> tokens,
    Optional<GroupSettings> group) {
  static ProductionSetup of(Settings settings) {
    var signers = new HashMap<PublicKey, Function<Digest, Signature>>();
    var finalizerKeys = new ArrayList<BlsPrivateKey>();
    var tokens = new ArrayList<TokenSigner>();
    long keosdMillis = settings.get(ProducerOptions.KEOSD_TIMEOUT_MS);
    for (KeySpec spec : settings.get(ProducerOptions.SIGNATURE_PROVIDER)) {
      switch (spec) {
        case KeySpec.Local(var key) -> signers.put(key.publicKey(), key::sign);
        case KeySpec.Wallet(var key, var url) ->
            signers.put(
                key,
                new KeosdSigner(
                        key,
                        url,
                        Duration.ofMillis(
                            keosdMillis < 0 ? BlockTimestamp.INTERVAL_MILLIS : keosdMillis))
                    ::sign);
        case KeySpec.Token(var key, var uri) -> {
          Duration timeout = settings.millis(ProducerOptions.TOKEN_TIMEOUT_MS);
          tokens.add(new TokenSigner(key, uri, settings.configDir(), timeout));
          signers.put(key, tokens.getLast()::sign);
        }
        case KeySpec.Finalizer(var key) -> finalizerKeys.add(key);
      }
    }
    var producer =
        new ProducerSettings(
            Set.copyOf(settings.get(ProducerOptions.PRODUCER_NAME)),
            new SignatureProviders(signers),
            settings.get(ProducerOptions.STALE_PRODUCTION),
            settings.get(ProducerOptions.PAUSE_ON_STARTUP),
            settings.millis(ProducerOptions.VOTE_TIMEOUT_MS),
            settings.get(ProducerOptions.MAX_REVERSIBLE_BLOCKS));
    OptionalInt leeway =
        settings.isGiven(ProducerOptions.CPU_LEEWAY_US)
            ? OptionalInt.of(settings.integer(ProducerOptions.CPU_LEEWAY_US))
            : OptionalInt.empty();
    var options =
        new RuntimeOptions(
            settings.integer(ProducerOptions.MAX_TRANSACTION_TIME),
            settings.integer(ProducerOptions.MAX_IRREVERSIBLE_AGE),
            settings.integer(ProducerOptions.BLOCK_OFFSET_MS),
            leeway,
            policy(settings));
    Optional<GroupSettings> group =
        FailoverOptions.GROUP.options().stream().anyMatch(settings::isGiven)
            ? Optional.of(FailoverSetup.of(settings))
            : Optional.empty();
    return new ProductionSetup(producer, options, pool(settings), finalizerKeys, tokens, group);
  }

  private static ProducerPolicy policy(Settings settings) {
    var lists =
        new AccessLists(
            setOf(settings, ProducerOptions.ACTOR_WHITELIST),
            setOf(settings, ProducerOptions.ACTOR_BLACKLIST),
            setOf(settings, ProducerOptions.CONTRACT_WHITELIST),
            setOf(settings, ProducerOptions.CONTRACT_BLACKLIST),
            settings.get(ProducerOptions.ACTION_BLACKLIST).stream()
                .map(pair -> new AccessLists.ActionName(pair.getKey(), pair.getValue()))
                .collect(Collectors.toSet()),
            setOf(settings, ProducerOptions.KEY_BLACKLIST),
            setOf(settings, ProducerOptions.SENDER_BYPASS));
    Set<ProducerPolicy.Hazard> refused = EnumSet.copyOf(ProducerPolicy.DEFAULT.refusedHazards());
    if (settings.get(ProducerOptions.ALLOW_RAM_BILLING_IN_NOTIFY)) {
      refused.remove(ProducerPolicy.Hazard.RAM_BILLING_IN_NOTIFY);
    }
    return new ProducerPolicy(
        lists,
        new Greylist(
            setOf(settings, ProducerOptions.GREYLIST_ACCOUNT),
            settings.get(ProducerOptions.GREYLIST_LIMIT)),
        settings.get(ProducerOptions.CPU_LEEWAY_US),
        settings.get(ProducerOptions.MAX_SIGNATURE_LENGTH),
        refused);
  }

  private static PoolSettings pool(Settings settings) {
    var billing =
        new SubjectiveBilling.Settings(
            !settings.get(ProducerOptions.NO_API_BILLING),
            !settings.get(ProducerOptions.NO_P2P_BILLING),
            setOf(settings, ProducerOptions.UNBILLED_ACCOUNT),
            settings.get(ProducerOptions.MAX_FAILURES),
            settings.get(ProducerOptions.FAILURE_WINDOW),
            Duration.ofMinutes(settings.get(ProducerOptions.DECAY_MINUTES)));
    return new PoolSettings(
        HeapBudget.MEMORY_OPTION.cap(settings.get(ProducerOptions.QUEUE_SIZE_MB) << 20),
        NodeSetup.isProducer(settings),
        settings.integer(ProducerOptions.SIGNATURE_BILL_PCT),
        settings.get(ProducerOptions.MAX_SIGNATURE_LENGTH),
        settings.get(ProducerOptions.CPU_THRESHOLD_US),
        settings.get(ProducerOptions.NET_THRESHOLD_BYTES),
        SignatureCheck.REQUIRED,
        billing);
  }

  private static <T> Set<T> setOf(Settings settings, Option<List<T>> option) {
    return Set.copyOf(settings.get(option));
  }
}

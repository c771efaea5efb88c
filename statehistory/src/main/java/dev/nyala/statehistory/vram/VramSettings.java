package dev.nyala.statehistory.vram;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PrivateKey;
import java.nio.file.Path;
import java.util.Set;

/**
 * Who provides, and for whom.
 *
 * @param key satisfies {@code provider}
 * @param contracts are served beside those that have chosen the provider on the chain
 */
public record VramSettings(
    Path folder, PermissionLevel provider, PrivateKey key, Set<Name> contracts) {}

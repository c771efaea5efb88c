/**
 * Accounts' permissions, and whether given keys, permissions and delays satisfy them. Start at
 * {@link dev.nyala.chain.authorization.AuthorizationManager}. Call it on the thread that owns the
 * state.
 */
@NullMarked
package dev.nyala.chain.authorization;

import org.jspecify.annotations.NullMarked;

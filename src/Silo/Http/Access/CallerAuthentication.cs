using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;

namespace PsOrleans.Silo;

/// <summary>
/// Finds a request's <see cref="Caller"/>, and answers those who are refused. It is the authentication service itself, and not
/// a handler behind the default one, which would make a scope and a handler for every request.
/// </summary>
internal abstract class CallerAuthentication : IAuthenticationService
{
    public abstract Task<AuthenticateResult> AuthenticateAsync(HttpContext context, string? scheme);

    public Task ChallengeAsync(HttpContext context, string? scheme, AuthenticationProperties? properties) =>
        Problems.Write(context, 401, "the key is missing or wrong. Send it as 'Authorization: Bearer KEY'.");

    public Task ForbidAsync(HttpContext context, string? scheme, AuthenticationProperties? properties) =>
        Problems.Write(context, 403, Refusal(AccessLevel.Of(context), Caller.Of(context)));

    public Task SignInAsync(
        HttpContext context, string? scheme, ClaimsPrincipal principal, AuthenticationProperties? properties) =>
        throw new NotSupportedException("Each request is authenticated by itself.");

    public Task SignOutAsync(HttpContext context, string? scheme, AuthenticationProperties? properties) =>
        throw new NotSupportedException("Each request is authenticated by itself.");

    protected abstract string Refusal(AccessLevel level, Caller? caller);
}

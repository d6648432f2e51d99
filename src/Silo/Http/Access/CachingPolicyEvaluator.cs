using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Http;

namespace PsOrleans.Silo;

/// <summary>Authenticates only where a route reads keys, and evaluates a policy once for each caller that it admits.</summary>
internal sealed class CachingPolicyEvaluator(IAuthenticationService authentication, IAuthorizationService authorization)
    : PolicyEvaluator(authorization)
{
    private static readonly Task<AuthenticateResult> NoCaller = Task.FromResult(AuthenticateResult.NoResult());
    private static readonly Task<PolicyAuthorizationResult> Granted = Task.FromResult(PolicyAuthorizationResult.Success());

    public override Task<AuthenticateResult> AuthenticateAsync(AuthorizationPolicy policy, HttpContext context) =>
        AccessLevel.Of(context).Policy is null ? NoCaller : authentication.AuthenticateAsync(context, scheme: null);

    public override Task<PolicyAuthorizationResult> AuthorizeAsync(
        AuthorizationPolicy policy, AuthenticateResult authenticationResult, HttpContext context, object? resource)
    {
        var caller = authenticationResult.Principal as Caller;
        return caller?.WasGranted(policy) == true ? Granted : Evaluate(caller, policy, authenticationResult, context, resource);
    }

    private async Task<PolicyAuthorizationResult> Evaluate(
        Caller? caller, AuthorizationPolicy policy, AuthenticateResult authenticated, HttpContext context, object? resource)
    {
        var result = await base.AuthorizeAsync(policy, authenticated, context, resource);
        if (result.Succeeded)
            caller?.RememberGrant(policy);
        return result;
    }
}

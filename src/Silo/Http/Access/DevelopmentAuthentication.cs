using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>On a server with no keys, whoever passes the <see cref="DevelopmentGuard"/> is its one tenant and operator.</summary>
internal sealed class DevelopmentAuthentication(ITenantStore tenants) : CallerAuthentication
{
    public const string Scheme = "development";

    private readonly Task<AuthenticateResult> _result = AuthenticateDefaultTenant(tenants);

    /// <summary>Ends once the one tenant is in the database.</summary>
    public Task Ready => _result;

    public override Task<AuthenticateResult> AuthenticateAsync(HttpContext context, string? scheme) => _result;

    protected override string Refusal(AccessLevel level, Caller? caller) => level == AccessLevel.Admin
        ? "with no admin key there is one tenant, and no keys. Set PSORLEANS_ADMIN_KEY."
        : level.Refusal;

    private static async Task<AuthenticateResult> AuthenticateDefaultTenant(ITenantStore tenants)
    {
        if (await tenants.Find(Tenant.Default) is null)
            await tenants.Create(Tenant.Default, new Quotas(), _ => null);
        return new Caller(Scheme, await tenants.Find(Tenant.Default), Roles.Tenant, Roles.Operator).ToResult();
    }
}

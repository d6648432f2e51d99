# From the checkout's root: docker build -f deploy/Dockerfile -t psorleans .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release --use-current-runtime --no-self-contained -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install -d -o 1654 -g 1654 /data
USER 1654:1654
WORKDIR /data
EXPOSE 8080 11111 30000
ENTRYPOINT ["dotnet", "/app/psorleans.dll"]
# Beyond loopback the server needs PSORLEANS_ADMIN_KEY.
CMD ["serve", "--urls", "http://0.0.0.0:8080"]

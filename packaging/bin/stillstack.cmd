@echo off
rem The command line of the installed app, on Windows. See packaging/entry.ts.
"%~dp0..\..\Stillstack.exe" --log-level=3 --disable-gpu --command-line -- %*
exit /b %errorlevel%

@echo off
rem Adds Inkalike to Inkscape's Extensions menu.
"%~dp0inkalike.exe" install
pause

# Builds dist\past-seriation-windows.zip. This recipe has never been run.
$ErrorActionPreference = "Stop"
Set-Location (Join-Path $PSScriptRoot "..")
py -3 -m venv .venv
# Pillow converts the icon.
.venv\Scripts\python -m pip install --quiet --prefer-binary . pyinstaller pillow
if ($LASTEXITCODE) { exit $LASTEXITCODE }
.venv\Scripts\pyinstaller --noconfirm packaging\past-seriation.spec
if ($LASTEXITCODE) { exit $LASTEXITCODE }
Compress-Archive -Force dist\past-seriation dist\past-seriation-windows.zip

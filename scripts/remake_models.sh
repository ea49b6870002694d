#!/usr/bin/env bash
# Remakes the built-in technologies: remake_models.sh VOLTADD FOLDER_OF_MODEL_CARDS
# docs/technologies.md says where the cards come from. Rebuild afterwards, since the models are built in.
set -euo pipefail
voltadd=$1
cards=$2
models=$(dirname "$0")/../models

"$voltadd" characterize --out "$models/freepdk45.yaml" \
  --spice "$cards/freepdk45_NMOS_VTG.inc" "$cards/freepdk45_PMOS_VTG.inc" --nmos NMOS_VTG --pmos PMOS_VTG \
  --length 50nm --nmos-width 90nm --pmos-width 180nm --supply 0.5 1.0 --points 8 \
  --credit "FreePDK45 1.4 (North Carolina State University, Apache-2.0), nominal VTG models as shipped with OpenRAM"

"$voltadd" characterize --out "$models/sky130.yaml" \
  --spice "$cards/sky130_tt_L150_flat.spice" --nmos skyn --pmos skyp \
  --length 150nm --nmos-width 420nm --pmos-width 840nm --supply 1.2 1.8 --points 7 \
  --credit "SkyWater SKY130 (the SkyWater PDK Authors, Apache-2.0), tt corner of the 1.8 V devices, flattened"

# The SPICE check finds these two within a smaller margin than a new technology is given.
sed -i 's/pipeline_margin: 7%/pipeline_margin: 5%/' "$models/freepdk45.yaml" "$models/sky130.yaml"

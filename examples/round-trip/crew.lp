\ A film crew flies to an island and can take 95 kg of gear. Each item adds to what the crew can
\ shoot, some only together, and two cameras of one kind add less than twice one.
Maximize
 footage: 30 cinema_camera + 18 hand_camera + 14 drone + 4 tripod + 9 lights + 12 microphones
   + 2 generator + 6 dive_housing + 3 crane - 5 satellite_link + 8 spare_batteries
   + 5 local_guide
   + [ 22 cinema_camera * tripod + 30 cinema_camera * crane + 26 lights * generator
     + 24 hand_camera * dive_housing + 16 drone * spare_batteries
     - 20 cinema_camera * hand_camera ] / 2
Subject To
 weight: 21 cinema_camera + 6 hand_camera + 11 drone + 9 tripod + 16 lights + 5 microphones
   + 27 generator + 8 dive_housing + 34 crane + 7 satellite_link + 10 spare_batteries <= 95
 power: generator + spare_batteries >= 1
Binaries
 cinema_camera hand_camera drone tripod lights microphones generator dive_housing crane
 satellite_link spare_batteries local_guide
End

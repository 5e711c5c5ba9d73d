\ A town plans an evening of music. In what order should five bands play, on which site, with which
\ extras and how many food stalls? The objective is the number of visitors, in tens.
\ Each band draws better at some hours than at others, and some pairs work well back to back.
Maximize
 visitors:
     30 choir_slot1 + 26 choir_slot2 + 18 choir_slot3 + 10 choir_slot4 +  4 choir_slot5
   + 28 folk_slot1  + 33 folk_slot2  + 30 folk_slot3  + 21 folk_slot4  + 12 folk_slot5
   + 16 jazz_slot1  + 27 jazz_slot2  + 35 jazz_slot3  + 37 jazz_slot4  + 31 jazz_slot5
   + 14 brass_slot1 + 25 brass_slot2 + 29 brass_slot3 + 27 brass_slot4 + 20 brass_slot5
   + 11 rock_slot1  + 22 rock_slot2  + 38 rock_slot3  + 52 rock_slot4  + 49 rock_slot5
   + 40 site_park + 55 site_harbour + 34 site_square
   + 12 lights + 9 screen + 14 shuttle + 21 fireworks + 13 stalls
   \ Inside the brackets, each coefficient counts half.
   + [ 16 brass_slot1 * jazz_slot2 + 16 brass_slot2 * jazz_slot3
     + 16 brass_slot3 * jazz_slot4 + 16 brass_slot4 * jazz_slot5
     + 12 choir_slot1 * folk_slot2 + 12 choir_slot2 * folk_slot3
     + 12 choir_slot3 * folk_slot4 + 12 choir_slot4 * folk_slot5
     + 24 lights * rock_slot5 + 20 fireworks * site_harbour
     + 30 shuttle * site_park + 26 screen * site_square - 2 stalls^2 ] / 2
Subject To
 \ Each band plays once, each slot has one band, and there is one site.
 choir: choir_slot1 + choir_slot2 + choir_slot3 + choir_slot4 + choir_slot5 = 1
 folk:  folk_slot1  + folk_slot2  + folk_slot3  + folk_slot4  + folk_slot5  = 1
 jazz:  jazz_slot1  + jazz_slot2  + jazz_slot3  + jazz_slot4  + jazz_slot5  = 1
 brass: brass_slot1 + brass_slot2 + brass_slot3 + brass_slot4 + brass_slot5 = 1
 rock:  rock_slot1  + rock_slot2  + rock_slot3  + rock_slot4  + rock_slot5  = 1
 slot1: choir_slot1 + folk_slot1 + jazz_slot1 + brass_slot1 + rock_slot1 = 1
 slot2: choir_slot2 + folk_slot2 + jazz_slot2 + brass_slot2 + rock_slot2 = 1
 slot3: choir_slot3 + folk_slot3 + jazz_slot3 + brass_slot3 + rock_slot3 = 1
 slot4: choir_slot4 + folk_slot4 + jazz_slot4 + brass_slot4 + rock_slot4 = 1
 slot5: choir_slot5 + folk_slot5 + jazz_slot5 + brass_slot5 + rock_slot5 = 1
 site:  site_park + site_harbour + site_square = 1
 \ Money in hundreds, power in kW, and stewards.
 budget: 20 site_park + 42 site_harbour + 12 site_square
   + 14 lights + 16 screen + 18 shuttle + 25 fireworks + 3 stalls <= 90
 power: 12 lights + 9 screen + 4 stalls <= 36
 stewards: 6 site_park + 8 site_harbour + 4 site_square + 2 shuttle + 5 fireworks + stalls <= 18
Bounds
 0 <= stalls <= 7
General
 stalls
Binary
 choir_slot1 choir_slot2 choir_slot3 choir_slot4 choir_slot5
 folk_slot1  folk_slot2  folk_slot3  folk_slot4  folk_slot5
 jazz_slot1  jazz_slot2  jazz_slot3  jazz_slot4  jazz_slot5
 brass_slot1 brass_slot2 brass_slot3 brass_slot4 brass_slot5
 rock_slot1  rock_slot2  rock_slot3  rock_slot4  rock_slot5
 site_park site_harbour site_square lights screen shuttle fireworks
End
